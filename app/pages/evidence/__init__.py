"""The Evidence page: one pattern, which makes a tool of each `Method` in `app/pages/evidence/methods`."""
