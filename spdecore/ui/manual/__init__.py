"""The manual and the course: the Markdown files in docs/, shown in the app, written as web pages, and as notebooks."""
