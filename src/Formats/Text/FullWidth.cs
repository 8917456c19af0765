namespace Surrogate.Formats;

/// <summary>
/// East Asian keyboards type wide forms of digits, letters and brackets. Values and headers are read as if they were
/// plain; names keep them.
/// </summary>
internal static class FullWidth
{
    private const char First = '\uFF01';
    private const char Last = '\uFF5E';
    private const int Shift = First - '!';

    public static char Fold(char wide) =>
        wide switch
        {
            >= First and <= Last => (char)(wide - Shift),
            '\u3000' => ' ',
            _ => wide,
        };

    public static bool IsIn(ReadOnlySpan<char> text) => text.ContainsAnyInRange(First, Last);

    public static string Fold(string text) => IsIn(text) ? string.Concat(text.Select(Fold)) : text;

    public static ReadOnlySpan<char> Fold(ReadOnlySpan<char> text) => IsIn(text) ? Fold(text.ToString()) : text;
}
