// Distances between points under the rounding rules of TSPLIB95, or along a sphere round the origin.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace noodle {

class Metric {
 public:
  enum class Kind { Euclidean, Ceiling, Floor, Manhattan, Maximum, Att, Geo, Sphere };
  struct Point {
    double x, y, z;
  };

  // `coordinates` holds `count` rows of `dimensions` (2 or 3) numbers.
  Metric(const std::string& name, const double* coordinates, size_t count, size_t dimensions)
      : kind_(kind_named(name)) {
    if (dimensions < 2 || dimensions > 3) throw std::invalid_argument("points need 2 or 3 coordinates");
    for (size_t i = 0; i < count; ++i) {
      const double* row = coordinates + i * dimensions;
      Point point{row[0], row[1], dimensions == 3 ? row[2] : 0.0};
      for (double c : {point.x, point.y, point.z}) {
        if (!(std::abs(c) <= 1e15)) throw std::invalid_argument("a coordinate is not within ±1e15");
        reach_ = std::max(reach_, std::abs(c));
      }
      diameter_ = 2 * std::hypot(point.x, point.y, point.z);
      points_.push_back(kind_ == Kind::Geo ? Point{radians(point.x), radians(point.y), 0} : point);
    }
  }

  Kind kind() const { return kind_; }
  size_t size() const { return points_.size(); }
  const Point& point(size_t i) const { return points_[i]; }
  int64_t upper_bound() const { return kind_ == Kind::Geo ? 20100 : int64_t(6 * reach_) + 1; }

  int64_t operator()(size_t i, size_t j) const {
    const Point &a = points_[i], &b = points_[j];
    const double dx = a.x - b.x, dy = a.y - b.y, dz = a.z - b.z;
    switch (kind_) {
      case Kind::Euclidean: return nearest(std::sqrt(dx * dx + dy * dy + dz * dz));
      case Kind::Ceiling: return ceiling(std::sqrt(dx * dx + dy * dy));
      case Kind::Floor: return int64_t(std::sqrt(dx * dx + dy * dy));
      case Kind::Manhattan: return nearest(std::abs(dx) + std::abs(dy) + std::abs(dz));
      case Kind::Maximum: return nearest(std::max({std::abs(dx), std::abs(dy), std::abs(dz)}));
      case Kind::Att: return ceiling(std::sqrt((dx * dx + dy * dy) / 10.0));
      case Kind::Geo: return i == j ? 0 : great_circle(a, b);
      case Kind::Sphere: return nearest(arc(std::sqrt(dx * dx + dy * dy + dz * dz)));
    }
    return 0;
  }

 private:
  static Kind kind_named(const std::string& name) {
    if (name == "EUC_2D" || name == "EUC_3D") return Kind::Euclidean;
    if (name == "MAN_2D" || name == "MAN_3D") return Kind::Manhattan;
    if (name == "MAX_2D" || name == "MAX_3D") return Kind::Maximum;
    if (name == "CEIL_2D") return Kind::Ceiling;
    if (name == "FLOOR_2D") return Kind::Floor;
    if (name == "ATT") return Kind::Att;
    if (name == "GEO") return Kind::Geo;
    if (name == "SPHERE_3D") return Kind::Sphere;
    throw std::invalid_argument("unknown metric " + name);
  }
  static int64_t nearest(double x) { return int64_t(x + 0.5); }
  static int64_t ceiling(double x) { return int64_t(x) + (double(int64_t(x)) < x); }

  double arc(double chord) const { return diameter_ * std::asin(std::min(1.0, chord / diameter_)); }

  // The published optima rest on this short value of pi and on truncated degrees.
  static double radians(double degrees_minutes) {
    const double degrees = std::trunc(degrees_minutes);
    return 3.141592 * (degrees + 5.0 * (degrees_minutes - degrees) / 3.0) / 180.0;
  }
  static int64_t great_circle(const Point& a, const Point& b) {
    const double along = std::cos(a.y - b.y);
    const double cosine = 0.5 * ((1 + along) * std::cos(a.x - b.x) - (1 - along) * std::cos(a.x + b.x));
    return int64_t(6378.388 * std::acos(std::clamp(cosine, -1.0, 1.0)) + 1.0);
  }

  Kind kind_;
  double reach_ = 0, diameter_ = 0;
  std::vector<Point> points_;
};

}  // namespace noodle
