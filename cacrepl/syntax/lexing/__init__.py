"""From text to tokens, and which words are keywords at their place."""
