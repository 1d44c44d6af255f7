#include "common/math/portable.h"

#include <sleef.h>

namespace fourway::portable {

SinCos sincos(double angle_rad) {
  const Sleef_double_2 both = Sleef_cinz_sincosd1_u35purec(angle_rad);
  return {both.x, both.y};
}

double sin(double angle_rad) { return Sleef_cinz_sind1_u35purec(angle_rad); }
double cos(double angle_rad) { return Sleef_cinz_cosd1_u35purec(angle_rad); }
double tan(double angle_rad) { return Sleef_cinz_tand1_u35purec(angle_rad); }
double asin(double sine) { return Sleef_cinz_asind1_u35purec(sine); }
double acos(double cosine) { return Sleef_cinz_acosd1_u35purec(cosine); }
double atan(double tangent) { return Sleef_cinz_atand1_u35purec(tangent); }
double atan2(double y, double x) { return Sleef_cinz_atan2d1_u35purec(y, x); }
double exp(double power) { return Sleef_cinz_expd1_u10purec(power); }
double log(double value) { return Sleef_cinz_logd1_u35purec(value); }

}  // namespace fourway::portable
