"""The tuned algorithm: annealing inside the cooperative-coevolution cycle."""
