"""The page that shows a trace. Read page.py and page_data.py, then model.js and app.js."""
