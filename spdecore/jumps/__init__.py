"""Jump noise: choosing finitely many jumps, summing them, and the error of leaving out the rest."""
