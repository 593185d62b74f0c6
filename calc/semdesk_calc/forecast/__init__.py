"""What the reruns should take back or pay out, why, and when."""
