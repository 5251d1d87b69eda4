// A plate with a hole and an inclusion.
SetFactory("OpenCASCADE");
Rectangle(1) = {-1, -0.6, 0, 2, 1.2};
Disk(2) = {-0.45, 0, 0, 0.25};
Disk(3) = {0.45, 0, 0, 0.3};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2}; Delete;};
BooleanFragments{Surface{4}; Delete;}{Surface{3}; Delete;}

Physical Surface("plate") = {4};
Physical Surface("inclusion") = {3};
Physical Curve("hole") = Curve In BoundingBox{-0.8, -0.3, -1, -0.1, 0.3, 1};

Mesh.CharacteristicLengthMax = 0.15;
Mesh.ElementOrder = 2;  // keeps the circles curved
