namespace Surrogate.Formats;

/// <summary>Labelled values between tabs. The usual labels for nginx and for Apache differ in the duration's.</summary>
internal sealed class LtsvLog(TextLines lines) : LineRows(lines)
{
    private const int FewestLabels = 2;

    public static LogFormat Format { get; } =
        new("an LTSV log from nginx", "`label:value` between tabs, with `reqtime`")
        {
            OpenText = lines => IfFitting(lines, () => new LtsvLog(lines)),
            Recognises = table => table.Has("time", "reqtime", "status"),
            Stamps = [StampField.End("msec"), StampField.End("time")],
            Services = [new("reqtime", TimeUnit.Second), new("apptime", TimeUnit.Second)],
            Skips = NginxLog.Skips,
        };

    public static LogFormat ApacheFormat { get; } =
        new("an LTSV log from Apache", "`label:value` between tabs, with `reqtime_microsec`")
        {
            OpenText = lines =>
                lines.Opening.Any(line => line.Contains("reqtime_microsec:", StringComparison.Ordinal))
                    ? Format.OpenText(lines)
                    : null,
            Recognises = table => table.Has("time", "reqtime_microsec"),
            Stamps = [StampField.Arrival("time")],
            Services = [new("reqtime_microsec", TimeUnit.Microsecond)],
            Skips = NginxLog.Skips,
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        int labelled = 0;
        foreach (var part in line.Split('\t'))
        {
            labelled += LabelLength(line[part].Trim()) > 0 ? 1 : 0;
        }

        if (labelled < FewestLabels || 3 * labelled < 2 * (line.Trim().Count('\t') + 1))
        {
            return LineKind.Other;
        }

        foreach (var part in line.Split('\t'))
        {
            var field = line[part].Trim();
            if (LabelLength(field) is > 0 and int length)
            {
                Set(Column(field[..length]), field[(length + 1)..]);
            }
        }

        return LineKind.Row;
    }

    // A label starts with a letter, which tells it from a time of day.
    private static int LabelLength(ReadOnlySpan<char> field) =>
        field.IndexOf(':') is > 0 and int length && char.IsAsciiLetter(field[0]) && !field[..length].Contains(' ')
            ? length
            : 0;
}
