namespace Surrogate.Formats;

/// <summary>Takes a log line apart at its blanks, keeping together what stands in quotes or square brackets.</summary>
internal ref struct Words(ReadOnlySpan<char> line)
{
    private ReadOnlySpan<char> rest = line.Trim();

    public readonly bool IsEmpty => rest.IsEmpty;

    public readonly ReadOnlySpan<char> Rest => rest;

    /// <summary>The quote or the bracket that opened the last word; 0 for a plain one.</summary>
    public char Opener { get; private set; }

    public static bool IsWhole(ReadOnlySpan<char> word) => !word.IsEmpty && !word.ContainsAnyExceptInRange('0', '9');

    /// <summary>Whether it is a number with three decimals, which is how nginx and others write seconds.</summary>
    public static bool IsSeconds(ReadOnlySpan<char> word) =>
        word is [.., '.', _, _, _] && IsWhole(word[..^4]) && IsWhole(word[^3..]);

    /// <summary>The next word without its quotes or brackets; empty at the end of the line.</summary>
    public ReadOnlySpan<char> Next()
    {
        int close = rest switch
        {
            ['"', ..] => Closing('"', 1),
            ['[', ..] => Closing(']', 1),
            _ => -1,
        };
        Opener = close < 0 ? default : rest[0];
        int end = close < 0 ? PlainLength() : close + 1;
        var word = close < 0 ? rest[..end] : rest[1..close];
        while (end < rest.Length && IsBlank(rest[end]))
        {
            end++;
        }

        rest = rest[end..];
        return word;
    }

    public void Skip(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Next();
        }
    }

    /// <summary>Passes any prefix, up to and with the first date in square brackets; empty if there is none.</summary>
    public ReadOnlySpan<char> NextDate()
    {
        while (!IsEmpty)
        {
            if (
                Next() is ([_, _, '/', _, _, _, '/', ..] or [_, _, _, _, '-', _, _, '-', ..]) and var date
                && Opener == '['
            )
            {
                return date;
            }
        }

        return [];
    }

    private static bool IsBlank(char next) => next is ' ' or '\t';

    // A name="a value" is one word.
    private readonly int PlainLength()
    {
        int end = rest.IndexOfAny(' ', '\t') is >= 0 and int blank ? blank : rest.Length;
        int quote = rest[..end].IndexOf('"');
        return quote > 0 && rest[quote - 1] is '=' or ':' && Closing('"', quote + 1) is >= 0 and int close
            ? close + 1
            : end;
    }

    // Apache escapes a quote inside a value and Envoy does not, so only a bare one before a blank closes it.
    private readonly int Closing(char mark, int from)
    {
        for (int at = from; rest[at..].IndexOf(mark) is >= 0 and int found; at++)
        {
            at += found;
            int backslashes = at - rest[..at].TrimEnd('\\').Length;
            if (backslashes % 2 == 0 && (at + 1 == rest.Length || IsBlank(rest[at + 1])))
            {
                return at;
            }
        }

        return -1;
    }
}
