"""Masters, the copies released from them, and fitting a student's cells back in."""
