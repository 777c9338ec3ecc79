"""Views to charts, HTML, PDF and workbook. A report shows only what the views hold."""
