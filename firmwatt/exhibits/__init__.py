"""One exhibit model, rendered as HTML, PDF, Excel, CSV and terminal text."""

from firmwatt.exhibits.model import Block, Cell, Chart, Exhibit, HeatMap, Paragraph, Row, Sealed, Table, Trace

__all__ = ["Block", "Cell", "Chart", "Exhibit", "HeatMap", "Paragraph", "Row", "Sealed", "Table", "Trace"]
