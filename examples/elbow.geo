// A vacuum elbow with a side port, in mm: a bore of 40, and a port of 16 on top of the bend.
// Mesh it with: gmsh -3 -order 2 elbow.geo
SetFactory("OpenCASCADE");
bore = 20;  // radii
port = 8;
bend = 40;
leg = 30;   // the straight length at each end

Cylinder(1) = {-leg, -bend, 0, leg, 0, 0, bore};
Torus(2) = {0, 0, 0, bend, bore, Pi / 2};
Rotate {{0, 0, 1}, {0, 0, 0}, -Pi / 2} {Volume {2};}
Cylinder(3) = {bend, 0, 0, 0, leg, 0, bore};
Cylinder(4) = {0.707 * bend, -0.707 * bend, 0, 0, 0, 40, port};
BooleanUnion {Volume {1}; Delete;} {Volume {2, 3, 4}; Delete;}

Mesh.MeshSizeMax = 22;
Mesh.MeshSizeFromCurvature = 5;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.HighOrderOptimize = 2;  // so that no curved cell folds over

inlet() = Surface In BoundingBox {-leg - 1, -99, -99, -leg + 1, 99, 99};
pump() = Surface In BoundingBox {-99, leg - 1, -99, 99, leg + 1, 99};
gauge() = Surface In BoundingBox {-99, -99, 39, 99, 99, 41};
wall() = Surface {:};
wall() -= {inlet(), pump(), gauge()};
Physical Surface("inlet") = inlet();
Physical Surface("pump") = pump();
Physical Surface("gauge") = gauge();
Physical Surface("wall") = wall();
Physical Volume("gas") = Volume {:};
