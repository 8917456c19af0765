using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Surrogate.Formats;

/// <summary>
/// Finds the cells of an xlsx sheet that hold a formula's error, such as #N/A. ExcelDataReader gives them as empty,
/// which would pass for a value that was left out on purpose.
/// </summary>
internal static class ErrorCells
{
    /// <summary>
    /// Each one's text, by its row from 1 and its column from 0. A workbook in another format has none.
    /// </summary>
    public static Dictionary<(long Row, int Column), string> Find(Stream workbook, string sheet)
    {
        long position = workbook.Position;
        try
        {
            workbook.Position = 0;
            if (workbook.ReadByte() != 'P')
            {
                return [];
            }

            using var archive = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true);
            return PartOf(archive, sheet) is { } part && MayHoldAny(part) ? Read(part) : [];
        }
        finally
        {
            workbook.Position = position;
        }
    }

    private static ZipArchiveEntry? PartOf(ZipArchive archive, string sheet)
    {
        ZipArchiveEntry? Entry(string path) =>
            archive.Entries.FirstOrDefault(entry =>
                entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
            );

        string? Look(string path, string key, string? value, string wanted)
        {
            using var part = Entry(path)?.Open();
            using var xml = part is null ? null : XmlReader.Create(part);
            return xml is null
                ? null
                : XElement
                    .Load(xml)
                    .Descendants()
                    .Where(element => value is not null && element.Attribute(key)?.Value == value)
                    .Attributes()
                    .FirstOrDefault(attribute => attribute.Name.LocalName == wanted)
                    ?.Value;
        }

        return Look("xl/_rels/workbook.xml.rels", "Id", Look("xl/workbook.xml", "name", sheet, "id"), "Target") switch
        {
            null => null,
            ['/', .. var whole] => Entry(whole),
            var relative => Entry($"xl/{relative}"),
        };
    }

    // Most sheets have none, and a search of the bytes is far quicker than parsing them.
    private static bool MayHoldAny(ZipArchiveEntry part)
    {
        const int Overlap = 2;
        using var bytes = part.Open();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = bytes.Read(buffer.AsSpan(Overlap))) > 0; )
        {
            var read = buffer.AsSpan(0, Overlap + count);
            if (read.IndexOf("\"e\""u8) >= 0 || read.IndexOf("'e'"u8) >= 0)
            {
                return true;
            }

            read[^Overlap..].CopyTo(buffer);
        }

        return false;
    }

    private static Dictionary<(long Row, int Column), string> Read(ZipArchiveEntry part)
    {
        Dictionary<(long, int), string> errors = [];
        using var bytes = part.Open();
        using var xml = XmlReader.Create(bytes);
        long row = 0;
        int column = -1;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                row = xml.GetAttribute("r") is { } number ? XmlConvert.ToInt64(number) : row + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } name ? ColumnOf(name) : column + 1;
                if (xml.GetAttribute("t") == "e")
                {
                    using var cell = xml.ReadSubtree();
                    errors[(row, column)] = cell.ReadToFollowing("v", xml.NamespaceURI)
                        ? cell.ReadElementContentAsString()
                        : "#N/A";
                }
            }
        }

        return errors;
    }

    // AB12 is in column 27.
    private static int ColumnOf(string cell) =>
        cell.TakeWhile(char.IsAsciiLetter)
            .Aggregate(0, (sum, letter) => 26 * sum + char.ToUpperInvariant(letter) - 'A' + 1) - 1;
}
