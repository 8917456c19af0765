using System.IO.Compression;
using System.Text;

namespace Surrogate.Formats.Tests;

/// <summary>Makes the files that the tests of tables and logs read.</summary>
internal static class Tables
{
    public static RowReader Open(string text, TableOptions? options = null) =>
        Open(Encoding.UTF8.GetBytes(text), options);

    public static RowReader Open(byte[] bytes, TableOptions? options = null) =>
        RowReader.Open(new MemoryStream(bytes), "t", options ?? new());

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>
    /// A workbook with these rows of XML. Style 1 is a time of day, 2 a date and time, and 3 elapsed hours.
    /// </summary>
    public static byte[] Workbook(string rows)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(xml));
            }

            Add(
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Relations}'>"
                    + "<sheets><sheet name='Log' sheetId='1' r:id='a'/></sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + $"<Relationship Id='a' Type='{Relations}/worksheet' "
                    + $"Target='worksheets/sheet1.xml'/></Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs>"
                    + string.Concat(
                        new[] { 0, 21, 22, 46 }.Select(format =>
                            $"<xf numFmtId='{format}' xfId='0' applyNumberFormat='1'/>"
                        )
                    )
                    + "</cellXfs></styleSheet>"
            );
            Add("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>");
        }

        return bytes.ToArray();
    }

    public static string TextCell(string place, string text) =>
        $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>";
}
