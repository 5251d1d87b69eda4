// An upright drum of radius 500 mm and height 1200 mm with a ring baffle, tilted about the y axis.
SetFactory("OpenCASCADE");
DefineConstant[tilt = 10];
Cylinder(1) = {0, 0, 0, 0, 0, 1200, 500};
Disk(10) = {0, 0, 450, 500};
Disk(11) = {0, 0, 450, 400};
BooleanDifference(12) = {Surface{10}; Delete;}{Surface{11}; Delete;};
Rotate{{0, 1, 0}, {0, 0, 0}, tilt*Pi/180}{Volume{1}; Surface{12};}
