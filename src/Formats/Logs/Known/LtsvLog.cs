namespace Surrogate.Formats;

/// <summary>Labelled values between tabs. The usual labels for nginx and for Apache differ in the duration's.</summary>
internal sealed class LtsvLog(TextLines lines) : LineRows(lines)
{
    private const int FewestLabels = 2;

    public static LogFormat Format { get; } =
        new("an LTSV log from nginx", "`label:value` between tabs, with `reqtime`")
        {
            OpenText = lines => IfFitting(lines, () => new LtsvLog(lines)),
            Recognises = table => table.Has("time", "reqtime", "status") && !table.Has("reqtime_microsec"),
            Stamps = [StampField.End("msec"), StampField.End("time")],
            Services = [new("reqtime", TimeUnit.Second), new("apptime", TimeUnit.Second)],
            Skips = NginxLog.Skips,
        };

    public static LogFormat ApacheFormat { get; } =
        new("an LTSV log from Apache", "the same, with `reqtime_microsec`")
        {
            Recognises = table => table.Has("time", "reqtime_microsec"),
            Stamps = [StampField.Arrival("time")],
            Services = [new("reqtime_microsec", TimeUnit.Microsecond)],
            Skips = NginxLog.Skips,
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        line = line.Trim();
        foreach (var part in line.Split('\t'))
        {
            if (LabelLength(line[part]) == 0)
            {
                return LineKind.Other;
            }
        }

        foreach (var part in line.Split('\t'))
        {
            var field = line[part];
            int length = LabelLength(field);
            Set(Column(field[..length]), field[(length + 1)..]);
        }

        return line.Count('\t') + 1 >= FewestLabels ? LineKind.Row : LineKind.Other;
    }

    // A label starts with a letter, which tells it from a time of day.
    private static int LabelLength(ReadOnlySpan<char> field) =>
        field.IndexOf(':') is > 0 and int length && char.IsAsciiLetter(field[0]) && !field[..length].Contains(' ')
            ? length
            : 0;
}
