"""What is kept between runs: results, the gradebook and the late policy."""
