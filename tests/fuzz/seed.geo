// A few triangles and a quadrilateral, with a line inside: the fuzzer starts from this in each of Gmsh's formats.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1.2, 0}; Point(6) = {0, 1, 0};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve {1:7} = 2;
Transfinite Surface {1:2};
Recombine Surface {1};
Physical Curve("west") = {6}; Physical Curve("east") = {3}; Physical Curve(9) = {7};
Physical Surface("gas") = {1, 2};
