using System.Globalization;
using System.Text;

namespace Surrogate.Cli;

/// <summary>The options that settle what a table or a log leaves open, for every command that reads one.</summary>
internal sealed class TableFlags
{
    private readonly Option<string> decimalMark =
        new("--decimal") { HelpName = "point|comma", Description = "A table's decimal mark, where 1,200 could be read either way." };

    private readonly Option<string> encoding =
        new("--encoding") { HelpName = "NAME", Description = "The code page of a table that is not Unicode. Default: windows-1252." };

    private readonly Option<string> sheet = new("--sheet") { HelpName = "NAME", Description = "A workbook's sheet. Default: the first." };

    private readonly Option<string> dateOrder =
        new("--date-order") { HelpName = "dmy|mdy", Description = "Whether 01/02/2024 starts with the day or the month." };

    private readonly Option<string> timeZone =
        new("--time-zone") { HelpName = "ZONE", Description = "The zone of time stamps that name none, such as Europe/Berlin or +02:00." };

    /// <summary>For any table.</summary>
    public Option[] ForTables => [decimalMark, encoding, sheet];

    /// <summary>For tables with time stamps, besides <see cref="ForTables"/>.</summary>
    public Option[] ForDates => [dateOrder, timeZone];

    public TableOptions Read(ParseResult parsed) => new()
    {
        DecimalMark = parsed.GetValue(decimalMark) switch
        {
            null => null,
            "point" or "dot" or "." => '.',
            "comma" or "," => ',',
            var other => throw Refuse(decimalMark, other, "point or comma"),
        },
        DateOrder = parsed.GetValue(dateOrder) switch
        {
            null => null,
            "dmy" or "DMY" => DateOrder.DayFirst,
            "mdy" or "MDY" => DateOrder.MonthFirst,
            var other => throw Refuse(dateOrder, other, "dmy or mdy"),
        },
        CodePage = parsed.GetValue(encoding) is { } name ? CodePage(name) : null,
        TimeZone = parsed.GetValue(timeZone) is { } zone ? Zone(zone) : null,
        Sheet = parsed.GetValue(sheet),
    };

    private static InputException Refuse(Option option, string text, string wanted) =>
        new(option.Name, $"{Wording.Quote(text)} is not allowed; give {wanted}");

    // Unicode is recognised by itself, so naming it changes nothing.
    private Encoding? CodePage(string name)
    {
        var pages = CodePagesEncodingProvider.Instance;
        string bare = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        return name.StartsWith("utf", StringComparison.OrdinalIgnoreCase) ? null
            : name.ToUpperInvariant() is "LATIN1" or "LATIN-1" or "ISO-8859-1" ? Encoding.Latin1
            : (ushort.TryParse(bare, CultureInfo.InvariantCulture, out ushort number) ? pages.GetEncoding(number) : pages.GetEncoding(name))
                ?? throw Refuse(encoding, name, "a code page, such as windows-1251, shift_jis or 850");
    }

    private TimeZoneInfo Zone(string name) =>
        name is ['+' or '-', _, _, ':', _, _] && TimeSpan.TryParse(name.TrimStart('+'), CultureInfo.InvariantCulture, out var offset)
            && offset.Duration() <= TimeSpan.FromHours(14) ? TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name)
        : TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone
        : throw Refuse(timeZone, name, "a zone that this system knows, such as UTC or Europe/Berlin, or an offset such as +02:00");
}
