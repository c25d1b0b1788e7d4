// A hexahedron, two prisms and six tetrahedra, with a surface inside: the fuzzer starts from this too.
Point(1) = {0, 0, 0};
edge() = Extrude {1, 0, 0} {Point {1}; Layers {1};};
square() = Extrude {0, 1, 0} {Curve {edge(1)}; Layers {1}; Recombine;};
triangles() = Extrude {0, 1, 0} {Curve {square(0)}; Layers {1};};
block() = Extrude {0, 0, 1} {Surface {square(1), triangles(1)}; Layers {1}; Recombine;};
Extrude {0, 0, -1} {Surface {triangles(1)}; Layers {1};}
Physical Surface("floor") = {square(1)}; Physical Surface(9) = {triangles(1)};
Physical Volume("gas") = Volume {:};
