namespace Surrogate.Formats;

internal sealed class ApacheLog(TextLines lines) : CommonLogRows(lines, "%D")
{
    // No server answers most requests this quickly, so smaller numbers are %T or %{ms}T.
    private const int FewestMicroseconds = 50;

    public static LogFormat Format { get; } =
        new("an Apache log", "the common or the combined format, then one whole number, or `%T/%D`")
        {
            OpenText = lines => IfFitting(lines, () => new ApacheLog(lines)),
            Stamps = [StampField.Arrival("time")],
            Services =
            [
                new("%D", TimeUnit.Microsecond)
                {
                    UnitShown = (table, column) =>
                        table.Numbers(column) is var numbers
                        && 2 * numbers.Count(number => number < FewestMicroseconds) > numbers.Length
                            ? null
                            : TimeUnit.Microsecond,
                },
            ],
            Skips = [SkipRule.WebSocket("status")],
            Caveat =
                "The number at the end of a line is taken for %D. If the server writes milliseconds there, "
                + "as Tomcat did before version 10, give --duration-unit ms.",
        };

    protected override bool CutEnd(Words words)
    {
        int numbers = 0;
        while (!words.IsEmpty)
        {
            var word = words.Next();
            if (words.Opener == '"' && !Words.IsSeconds(word))
            {
                continue;
            }

            word = word.Trim('*');
            int slash = word.IndexOf('/');
            if (!Words.IsWhole(word[(slash + 1)..]) || (slash >= 0 && !Words.IsWhole(word[..slash])))
            {
                return false;
            }

            Set(0, word[(slash + 1)..]);
            numbers++;
        }

        return numbers == 1;
    }
}
