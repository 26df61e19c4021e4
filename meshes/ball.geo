// A ball of radius 1, in curved tetrahedra of order 3.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Surface("surface") = {1};
Physical Volume("ball") = {1};
Mesh.CharacteristicLengthMin = 0.4;
Mesh.CharacteristicLengthMax = 0.4;
Mesh.ElementOrder = 3;
