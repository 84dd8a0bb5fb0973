"""What every other package needs: errors, limits, arrays, progress and parallel work."""
