// A unit cube of 2 x 2 x 2 hexahedra, with two named faces. bricks.msh is its mesh.
Point(1) = {0, 0, 0};
line[] = Extrude {1, 0, 0} { Point{1}; Layers{2}; };
square[] = Extrude {0, 1, 0} { Line{line[1]}; Layers{2}; Recombine; };
cube[] = Extrude {0, 0, 1} { Surface{square[1]}; Layers{2}; Recombine; };
Physical Surface("bottom") = {square[1]};
Physical Surface("top") = {cube[0]};
Physical Volume("cube") = {cube[1]};
