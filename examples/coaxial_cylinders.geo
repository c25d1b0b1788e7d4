// Triangles between circles of radii 1 and 2. Mesh it with: gmsh -2 coaxial_cylinders.geo
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1};
Circle(2) = {0, 0, 0, 2};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {2, 1};

Transfinite Curve {1} = 21;
Transfinite Curve {2} = 25;
Mesh.ElementOrder = 2;

Physical Curve("inner") = {1};
Physical Curve("outer") = {2};
Physical Surface("gas") = {1};
