// A satellite of 0.3 x 0.1 x 0.1 m, with a solar panel that has no thickness, in a box of gas.
// Mesh it with: gmsh -3 satellite.geo
SetFactory("OpenCASCADE");
Box(1) = {-0.22, -0.12, -0.12, 0.44, 0.24, 0.44};
Box(2) = {-0.15, -0.05, -0.05, 0.3, 0.1, 0.1};
BooleanDifference {Volume {1}; Delete;} {Volume {2}; Delete;}
Rectangle(100) = {-0.25, -0.05, 0.15, 0.2, 0.1};
Rotate {{0, 1, 0}, {0, 0, 0}, Pi / 2} {Surface {100};}
BooleanFragments {Volume {1}; Delete;} {Surface {100}; Delete;}

Mesh.MeshSizeMin = 0.3;
Mesh.MeshSizeMax = 0.3;

body() = Surface In BoundingBox {-0.16, -0.06, -0.06, 0.16, 0.06, 0.06};
panel() = Surface In BoundingBox {0.14, -0.06, 0.04, 0.16, 0.06, 0.26};
far() = Surface {:};
far() -= {body(), panel()};
Physical Surface("satellite") = {body(), panel()};
Physical Surface("far") = far();
Physical Volume("gas") = Volume {:};
