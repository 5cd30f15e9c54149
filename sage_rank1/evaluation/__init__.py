"""The values and gradients of polynomials at a point or a batch."""
