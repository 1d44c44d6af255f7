#include <fmt/core.h>

#include "sim/openscenario/readers.h"

namespace fourway::sim::openscenario {
namespace {

constexpr int kHighestOrder = 10;
constexpr double kLeastWeight = 1e-6;

std::optional<double> time_of_s(const Element& element, const char* attribute) {
  return element.has(attribute) ? std::optional(element.number(attribute)) : std::nullopt;
}

void read_points(const Element& element, const char* name, Context& context, Shape& shape) {
  for (const Element& point : element.all(name)) {
    shape.nodes.push_back({read_position(point.child("Position"), context),
                           time_of_s(point, "time"), point.number_or("weight", 1.0)});
    if (shape.nodes.back().weight < kLeastWeight) point.fail("needs a weight over 0");
  }
}

Shape::Node clothoid_of(const Element& element) {
  Shape::Node node;
  node.length_m = element.size("length");
  element.spend(static_cast<std::size_t>(node.length_m / Path::kStepM));
  return node;
}

void read_clothoid(const Element& element, Context& context, Shape& shape) {
  Shape::Node& node = shape.nodes.emplace_back(clothoid_of(element));
  node.position = read_position(element.child("Position"), context);
  node.time_s = time_of_s(element, "startTime");
  shape.end_s = time_of_s(element, "stopTime");
  node.first_per_m = element.number("curvature");
  node.last_per_m =
      node.first_per_m +
      node.length_m * element.number_or("curvaturePrime", element.number_or("curvatureDot", 0.0));
}

void read_spline(const Element& element, Context& context, Shape& shape) {
  for (const Element& segment : element.all("ClothoidSplineSegment")) {
    Shape::Node& node = shape.nodes.emplace_back(clothoid_of(segment));
    if (const std::optional<Element> start = segment.first("PositionStart"))
      node.position = read_position(*start, context);
    node.time_s = time_of_s(segment, "timeStart");
    node.first_per_m = segment.number("curvatureStart");
    node.last_per_m = segment.number("curvatureEnd");
    node.kink_rad = segment.number_or("hOffset", 0.0);
  }
  shape.end_s = time_of_s(element, "timeEnd");
}

void read_nurbs(const Element& element, Context& context, Shape& shape) {
  read_points(element, "ControlPoint", context, shape);
  element.spend(shape.nodes.size() * Path::kStepsForEachControlPoint);
  const int order = element.integer("order");
  if (order < 2 || order > kHighestOrder || order > std::ssize(shape.nodes))
    element.fail(fmt::format("needs an order from 2 to {}, and as many control points or more",
                             kHighestOrder));
  shape.order = static_cast<std::size_t>(order);
  for (const Element& knot : element.all("Knot")) shape.knots.push_back(knot.number("value"));
  if (shape.knots.size() != shape.nodes.size() + shape.order ||
      !std::is_sorted(shape.knots.begin(), shape.knots.end()))
    element.fail(fmt::format("needs {} knots, in order", shape.nodes.size() + shape.order));
}

}  // namespace

Shape read_shape(const Element& trajectory, Context& context) {
  const Element entry = context.entry(trajectory, {"Trajectory"});
  const Element element = entry.child("Shape").choice();
  Shape shape;
  shape.is_closed = entry.boolean_or("closed", false);
  shape.kind = Shape::Kind::kClothoids;
  if (element.name() == "Polyline") {
    shape.kind = Shape::Kind::kPolyline;
    read_points(element, "Vertex", context, shape);
  } else if (element.name() == "Nurbs") {
    shape.kind = Shape::Kind::kNurbs;
    read_nurbs(element, context, shape);
  } else if (element.name() == "Clothoid") {
    read_clothoid(element, context, shape);
  } else if (element.name() == "ClothoidSpline") {
    read_spline(element, context, shape);
  } else {
    element.refuse();
  }
  if (shape.nodes.empty()) element.fail("is empty");
  return shape;
}

}  // namespace fourway::sim::openscenario
