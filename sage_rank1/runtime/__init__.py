"""What every layer shares: options, limits, input checks, progress, threads and the cache."""
