// Two unit squares side by side, each of 2 x 2 cells. Gmsh 4.8 wrote the plate_*.msh from this,
// with -2 and the options in their names.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0}; Point(5) = {2, 0, 0}; Point(6) = {2, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {2, 5}; Line(6) = {5, 6}; Line(7) = {6, 3};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Curve Loop(2) = {5, 6, 7, -2}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{:};
Physical Curve("left wall", 3) = {4};
Physical Curve("right", 7) = {-6};
Physical Curve("seam", 8) = {2};
Physical Surface("iron", 10) = {1};
Physical Surface("all", 20) = {1, 2};
