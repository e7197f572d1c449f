// The box (0, 1) x (0, 2) x (0, 3) of 2 x 2 x 2 cells, with a named surface at z = 1. Gmsh 4.8
// wrote the block_*.msh from this, with -3 and the options in their names.
Point(1) = {0, 0, 0};
edge[] = Extrude{1, 0, 0}{Point{1}; Layers{2};};
base[] = Extrude{0, 2, 0}{Curve{edge[1]}; Layers{2}; Recombine;};
lower[] = Extrude{0, 0, 1}{Surface{base[1]}; Layers{1}; Recombine;};
upper[] = Extrude{0, 0, 2}{Surface{lower[0]}; Layers{1}; Recombine;};
Physical Surface("floor", 1) = {base[1]};
Physical Surface("sheet", 2) = {lower[0]};
Physical Curve("edge", 1) = {edge[1]};
Physical Volume("iron", 10) = {lower[1]};
Physical Volume("air", 20) = {upper[1]};
