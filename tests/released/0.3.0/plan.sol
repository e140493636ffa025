Route #1: 1 2 0 4 5 3
Cost 52
