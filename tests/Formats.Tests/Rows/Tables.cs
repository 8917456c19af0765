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

    /// <summary>The header and each row, with bars between the cells.</summary>
    public static List<string> Lines(RowReader rows)
    {
        using (rows)
        {
            List<string> lines = [string.Join('|', rows.Header)];
            while (rows.Read())
            {
                lines.Add(
                    string.Join(
                        '|',
                        rows.Header.Select((_, i) => i == 0 ? rows[i].ToString() : rows.Values.Plain(rows[i], i))
                    )
                );
            }

            return lines;
        }
    }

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
    /// A workbook with these rows of XML. Style 1 is h:mm:ss, 2 a date and time, 3 elapsed hours, 4 a whole number,
    /// 5 h:mm and 6 mm:ss.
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
                        new[] { 0, 21, 22, 46, 1, 20, 45 }.Select(format =>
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
