using System.Globalization;
using System.Text;

namespace Surrogate.Application;

/// <summary>The options that settle what a table or a log leaves open, for every operation that reads one.</summary>
internal static class TableSettings
{
    private static readonly Setting DecimalMark = Setting.Text(
        "--decimal",
        "point|comma",
        "A table's decimal mark, where 1,200 could be read either way."
    );

    private static readonly Setting Page = Setting.Text(
        "--encoding",
        "NAME",
        "The code page of a table that is not Unicode. Default: windows-1252."
    );

    private static readonly Setting Sheet = Setting.Text(
        "--sheet",
        "NAME",
        "A workbook's sheet. Default: the first with a table."
    );

    private static readonly Setting Column = Setting.List(
        ColumnMeanings.Option,
        "HEADER=COL",
        "Read a column, by name or number, as if it had this header, such as 'AHT (min)=Talk'. May be repeated."
    );

    private static readonly Setting Order = Setting.Text(
        "--date-order",
        "dmy|mdy",
        "Whether 01/02/2024 starts with the day or the month."
    );

    private static readonly Setting Zone = Setting.Text(
        "--time-zone",
        "ZONE",
        "The zone of time stamps that name none, such as Europe/Berlin or +02:00."
    );

    /// <summary>For any table.</summary>
    public static Setting[] ForTables => [DecimalMark, Page, Sheet, Column];

    /// <summary>For tables with time stamps, besides <see cref="ForTables"/>.</summary>
    public static Setting[] ForDates => [Order, Zone];

    public static TableOptions Read(Settings given) =>
        new()
        {
            DecimalMark = given.Text(DecimalMark) switch
            {
                null => null,
                "point" or "dot" or "." => '.',
                "comma" or "," => ',',
                var other => throw DecimalMark.Refuse(other, "point or comma"),
            },
            DateOrder = given.Text(Order) switch
            {
                null => null,
                "dmy" or "DMY" => DateOrder.DayFirst,
                "mdy" or "MDY" => DateOrder.MonthFirst,
                var other => throw Order.Refuse(other, "dmy or mdy"),
            },
            CodePage = given.Text(Page) is { } name ? FindCodePage(name) : null,
            TimeZone = given.Text(Zone) is { } zone ? FindZone(zone) : null,
            Sheet = given.Text(Sheet),
            Meanings = Array.ConvertAll(given.List(Column), ParseMeaning),
        };

    private static (string, string) ParseMeaning(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [[_, ..] meaning, [_, ..] column]
            ? (meaning, column)
            : throw Column.Refuse(text, "a header and the column that is to have it, such as Calls=Inbound");

    // Unicode is recognised by itself, so naming it changes nothing.
    private static Encoding? FindCodePage(string name)
    {
        var pages = CodePagesEncodingProvider.Instance;
        string bare = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        return name.StartsWith("utf", StringComparison.OrdinalIgnoreCase) ? null
            : name.ToUpperInvariant() is "LATIN1" or "LATIN-1" or "ISO-8859-1" ? Encoding.Latin1
            : (
                ushort.TryParse(bare, CultureInfo.InvariantCulture, out ushort number)
                    ? pages.GetEncoding(number)
                    : pages.GetEncoding(name)
            ) ?? throw Page.Refuse(name, "a code page, such as windows-1251, shift_jis or 850");
    }

    private static ClockZone FindZone(string name) =>
        ClockZone.Find(name)
        ?? throw Zone.Refuse(name, "a zone such as UTC or Europe/Berlin, or an offset such as +02:00");
}
