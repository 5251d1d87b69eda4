// A pin of radius 1 and length 3, with one rounded rim.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 3, 1};
Fillet{1}{1}{0.2}
