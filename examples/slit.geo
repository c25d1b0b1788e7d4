// Half of a slit of height 1, between two quarter circles of gas. Mesh it with: gmsh -2 slit.geo
// The plate is a curve inside the gas, so it has no thickness.
edge = 0.5;
far = 8;
near = 3;    // elements along each side of the two squares beside the slit
across = 6;  // from those to the circle

Point(1) = {0, 0, 0};
Point(2) = {0, edge, 0};
Point(3) = {0, far, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
For i In {1:2}
  sign = 2 * i - 3;
  n = 10 * i;
  Point(n) = {sign * edge, 0, 0};
  Point(n + 1) = {sign * edge, edge, 0};
  Point(n + 2) = {sign * far, 0, 0};
  Point(n + 3) = {sign * far / Sqrt(2), far / Sqrt(2), 0};
  Line(n) = {1, n};
  Line(n + 1) = {n, n + 1};
  Line(n + 2) = {n + 1, 2};
  Line(n + 3) = {n, n + 2};
  Line(n + 4) = {n + 1, n + 3};
  Circle(n + 5) = {n + 2, 1, n + 3};
  Circle(n + 6) = {n + 3, 1, 3};
  Curve Loop(n) = {n, n + 1, n + 2, -1};
  Curve Loop(n + 1) = {n + 3, n + 5, -(n + 4), -(n + 1)};
  Curve Loop(n + 2) = {n + 4, n + 6, -2, -(n + 2)};
  For k In {n:n + 2}
    Plane Surface(k) = {k};
  EndFor
  Transfinite Curve {n:n + 2, n + 5, n + 6} = near + 1;
  Transfinite Curve {n + 3, n + 4} = across + 1 Using Progression 1.7;
EndFor

Transfinite Curve {1} = near + 1;
Transfinite Curve {2} = across + 1 Using Progression 1.7;
Transfinite Surface {10:12, 20:22};
Recombine Surface {10:12, 20:22};
Mesh.ElementOrder = 2;

Physical Curve("tank") = {15, 16};
Physical Curve("pump") = {25, 26};
Physical Curve("plate") = {2};
Physical Curve("middle") = {10, 13, 20, 23};
Physical Surface("gas") = {10:12, 20:22};
