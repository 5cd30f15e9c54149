"""Each kind of coordinates on a representation, with the labels by which a family of groups names them."""
