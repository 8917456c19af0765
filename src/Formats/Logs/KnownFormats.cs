namespace Surrogate.Formats;

/// <summary>
/// The programs whose logs are read with no options. To add one, declare it in Known and list it here.
/// </summary>
internal static class KnownFormats
{
    /// <summary>In the order that they are tried: where two could fit, the stricter comes first.</summary>
    public static IReadOnlyList<LogFormat> All { get; } =
    [
        EnvoyTextLog.Format,
        EnvoyJsonLog.Format,
        TraefikJsonLog.Format,
        TraefikTextLog.Format,
        CaddyLog.Format,
        HaproxyHttpLog.Format,
        HaproxyTcpLog.Format,
        IisLog.Format,
        AlbLog.Format,
        UwsgiLog.Format,
        LtsvLog.ApacheFormat,
        LtsvLog.Format,
        ApacheLog.Format,
        NginxLog.Format,
        JMeterLog.Format,
        K6Log.Format,
        K6Log.JsonFormat,
        AbLog.Format,
        VegetaLog.Format,
        ZipkinLog.Format,
        OtlpLog.Format,
        PostgresLog.Format,
        MySqlLog.Format,
        SlurmLog.Format,
        SwfLog.Format,
        GitHubJobsLog.Format,
        AsteriskLog.Format,
        MooncakeLog.Format,
        CallExportLog.Format,
    ];

    /// <summary>Opens a log in any container or in a program's own text.</summary>
    /// <returns>Its rows, its columns, and its format; null for a table that no known program wrote.</returns>
    public static (RowReader Rows, LogTable Table, LogFormat? Format) Open(
        Stream stream,
        string source,
        TableOptions options,
        Action<string>? warn
    )
    {
        LogFormat? writer = null;
        RowSource? OpenText(TextLines lines)
        {
            foreach (var format in All)
            {
                if (format.OpenText(lines) is { } own)
                {
                    writer = format;
                    return own;
                }
            }

            return OtherJson(lines);
        }

        var rows = RowReader.Open(stream, source, options, warn, OpenText);
        var table = new LogTable(rows);
        if (
            !rows.HasHeader
            && All.Select(format => format.NameColumns(table)).OfType<string[]>().ToArray() is [var names]
        )
        {
            table = table.Named(names);
        }

        // Text such as LTSV may hold another program's fields.
        bool Fits(LogFormat format) => format.Stamps.Any(stamp => table.Has(stamp.Column)) && HasService(format, table);
        return (
            rows,
            table,
            writer is not null && Fits(writer) ? writer : All.FirstOrDefault(f => f.Recognises(table))
        );
    }

    private static bool HasService(LogFormat format, LogTable table) =>
        format.Services.Length == 0 || format.Services.Any(service => table.Has(service.Column));

    // A server that writes JSON to its standard output puts its own messages there too.
    private static RowSource? OtherJson(TextLines lines) =>
        JsonRecordRows.Recognises(lines)
            ? new JsonRecordRows(
                lines,
                record =>
                    [
                        [record],
                    ]
            )
        : 10 * lines.Opening.Count(line => line is ['{', '"', .., '}']) > lines.Opening.Count ? new JsonRows(lines)
        : null;
}
