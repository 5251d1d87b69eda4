"""Pictures and a report from an output folder of steklov or rim."""
