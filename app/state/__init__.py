"""What a link holds, and the edits and actions that change it. It knows nothing of how a page looks."""
