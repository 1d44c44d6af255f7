#pragma once

/// Transcendental functions that give the same bits on every CPU. The C library's do not: it picks
/// other code where the CPU has FMA. Of libm, only what IEEE 754 makes exact may be used directly.
namespace fourway::portable {

struct SinCos {
  double sin;
  double cos;
};

SinCos sincos(double angle_rad);
double sin(double angle_rad);
double cos(double angle_rad);
double tan(double angle_rad);
double asin(double sine);
double acos(double cosine);
double atan(double tangent);
double atan2(double y, double x);
double exp(double power);
double log(double value);

}  // namespace fourway::portable
