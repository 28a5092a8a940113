"""The Evidence page: it makes a form, a preview and a download of each `Method` that `methods` declares."""
