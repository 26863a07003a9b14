"""The page that shows a trace. Read page.py and page_data.py, then node.js, model.js and app.js."""
