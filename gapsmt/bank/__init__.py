"""From cepts to counted, filtered and scored bi-segments."""
