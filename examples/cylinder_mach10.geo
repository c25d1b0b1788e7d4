// A cylinder of diameter 1, in a circle that leaves room for its wake. Mesh it with: gmsh -2 cylinder_mach10.geo
inner = 0.5;
outer = 2.5;
shift = 0.5;  // of the outer circle, downstream
around = 4;   // elements in each quarter
across = 8;

Point(1) = {0, 0, 0};
Point(2) = {shift, 0, 0};
For i In {0:3}
  Point(10 + i) = {inner * Cos(i * Pi / 2), inner * Sin(i * Pi / 2), 0};
  Point(20 + i) = {shift + outer * Cos(i * Pi / 2), outer * Sin(i * Pi / 2), 0};
  Line(30 + i) = {10 + i, 20 + i};
EndFor
For i In {0:3}
  next = (i + 1) % 4;
  Circle(10 + i) = {10 + i, 1, 10 + next};
  Circle(20 + i) = {20 + i, 2, 20 + next};
  Curve Loop(1 + i) = {30 + i, 20 + i, -(30 + next), -(10 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor

Transfinite Curve {10:13, 20:23} = around + 1;
Transfinite Curve {30:33} = across + 1 Using Progression 1.28;
Transfinite Surface {1:4};
Recombine Surface {1:4};
Mesh.ElementOrder = 2;

Physical Curve("cylinder") = {10:13};
Physical Curve("far") = {20:23};
Physical Surface("gas") = {1:4};
