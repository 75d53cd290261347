"""From candidates to findings that help: ranked, simplified and grouped."""
