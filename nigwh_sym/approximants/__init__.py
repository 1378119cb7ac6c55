"""From any law with known moments to its Hankel system, Padé approximant and Gauss rule."""
