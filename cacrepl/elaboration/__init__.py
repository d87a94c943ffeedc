"""From the surface tree to core terms. The kernel checks whatever comes out."""
