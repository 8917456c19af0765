using System.Buffers;
using System.Globalization;

namespace Surrogate.Formats;

/// <summary>
/// The one place where a cell becomes a number or a duration. <c>1,200</c> is read as the column's other values, or
/// else the file's, show their decimals; where nothing shows it, it is refused. Errors name no place, which the caller
/// adds.
/// </summary>
internal sealed class CellValues
{
    private const int Longest = 64;
    private const double SecondsPerDay = 86_400;
    private const string Spacers = " '\u2019\u00A0\u202F\u2009";

    private static readonly SearchValues<char> Numeric = SearchValues.Create("0123456789.,+-\u2212" + Spacers);

    // By column: a point, a comma, or 0 where it is open.
    private readonly char[] marks;
    private readonly char? given;

    public CellValues(IReadOnlyList<KeptRow> sample, int columns, char? given, bool suggestsComma)
    {
        this.given = given;
        var shown = Enumerable
            .Range(0, columns)
            .Select(column =>
                sample
                    .Select(row => MarkShown(FullWidth.Fold(row[column].Text)))
                    .Where(mark => mark != 0)
                    .Distinct()
                    .ToArray()
            )
            .ToArray();
        char[] inFile = [.. shown.SelectMany(each => each).Distinct()];
        marks =
        [
            .. shown.Select(own =>
                given
                ?? (own.Length > 0 ? own : inFile) switch
                {
                    [var only] => only,
                    _ => default,
                }
            ),
        ];
        PointIsDecimal =
            !suggestsComma
            && !inFile.Contains(',')
            && !Enumerable.Range(0, columns).Any(column => HasPointsInThousands(sample, column));
    }

    private bool PointIsDecimal { get; }

    /// <exception cref="InputException">The number is ambiguous.</exception>
    public bool TryNumber(Cell cell, int column, out double number)
    {
        number = cell.Number;
        return cell.Kind == CellKind.Number ? double.IsFinite(number) : TryNumber(cell.Text, column, out number);
    }

    /// <summary>
    /// Reads a duration with its unit, such as <c>00:04:00</c>, <c>1,5 min</c> or <c>1m30s</c>; not a bare number.
    /// </summary>
    /// <param name="cell">Any cell.</param>
    /// <param name="column">Its column.</param>
    /// <param name="seconds">The duration.</param>
    /// <param name="lastUnit">The seconds in the last part of <c>04:30</c>, which is otherwise ambiguous.</param>
    /// <exception cref="InputException">The duration is ambiguous.</exception>
    public bool TryDuration(Cell cell, int column, out double seconds, double? lastUnit = null)
    {
        cell = Narrow(cell);
        seconds = cell.Kind == CellKind.Clock ? cell.Number : 0;
        if (cell.Kind != CellKind.Text || cell.Text.Contains(':'))
        {
            return cell.Kind == CellKind.Clock || TryDaysAndClock(cell.Text, lastUnit, out seconds);
        }

        // ISO 8601 writes PT1M30S, and P1DT2H with days.
        bool iso = cell.Text.StartsWith("PT");
        var rest = iso ? cell.Text[2..] : cell.Text;
        if (
            rest is ['P', .. var afterP]
            && afterP.IndexOf('D') is > 0 and int mark
            && TryWhole(afterP[..mark], out int days)
        )
        {
            iso = true;
            seconds = days * SecondsPerDay;
            rest = afterP[(mark + 1)..];
            if (!rest.IsEmpty && rest[0] != 'T')
            {
                return false;
            }

            rest = rest.TrimStart('T');
        }

        while (!rest.IsEmpty)
        {
            int digits = NumberLength(rest);
            int end = digits;
            while (end < rest.Length && char.IsLetter(rest[end]))
            {
                end++;
            }

            if (
                end == digits
                || UnitOf(rest[digits..end], iso) is not { } unit
                || !TryNumber(rest[..digits].Trim(), column, out double count)
            )
            {
                return false;
            }

            seconds += count * unit.Nanoseconds / 1e9;
            rest = rest[end..];
        }

        return true;
    }

    /// <summary>
    /// The cell as a system file would have it: <c>1.200,5</c> is <c>1200.5</c>, <c>2,5/min</c> is <c>2.5/min</c>,
    /// <c>80%</c> is <c>0.8</c> and <c>00:04:00</c> is <c>240s</c>. Other text stays as it is. Not for names, which
    /// <see cref="Cell.ToString"/> gives.
    /// </summary>
    /// <param name="cell">Any cell.</param>
    /// <param name="column">Its column.</param>
    /// <param name="lastUnit">As for <see cref="TryDuration"/>.</param>
    /// <exception cref="InputException">The value is ambiguous.</exception>
    public string Plain(Cell cell, int column, double? lastUnit = null)
    {
        static string Show(double number) => number.ToString(CultureInfo.InvariantCulture);

        if (TryNumber(cell, column, out double number))
        {
            return Show(number);
        }

        cell = Narrow(cell);
        int digits = NumberLength(cell.Text);
        bool isCompound = cell.Kind == CellKind.Clock || cell.Text[digits..].ContainsAnyInRange('0', '9');
        return isCompound && TryDuration(cell, column, out double seconds, lastUnit) ? $"{Show(seconds)}s"
            : isCompound && !cell.Text.Contains('/') || !TryNumber(cell.Text[..digits].Trim(), column, out number)
                ? cell.ToString()
            : cell.Text[digits..] is "%" ? Show(number / 100)
            : $"{Show(number)}{(char.IsLetter(cell.Text[digits]) ? " " : "")}{cell.Text[digits..]}";
    }

    private static Cell Narrow(Cell cell) => FullWidth.IsIn(cell.Text) ? new(FullWidth.Fold(cell.Text)) : cell;

    // As 1.742.212.760, in every row. An IP address may look the same.
    private static bool HasPointsInThousands(IReadOnlyList<KeptRow> sample, int column) =>
        sample.All(row => row[column].Text.Count('.') > 1 && IsWhole(row[column].Text))
        && sample.Any(row => !System.Net.IPAddress.IsValid(row[column].Text));

    private static int NumberLength(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExcept(Numeric) is >= 0 and int end ? end : text.Length;

    private static TimeUnit? UnitOf(ReadOnlySpan<char> name, bool iso) =>
        name switch
        {
            "ms" => TimeUnit.Millisecond,
            "s" => TimeUnit.Second,
            "M" when iso => TimeUnit.Minute,
            _ => TimeUnit.Find(name.ToString()),
        };

    private static bool TryWhole(ReadOnlySpan<char> text, out int count) =>
        int.TryParse(text, NumberStyles.None, null, out count);

    // Days stand before a clock as "1 days 02:00:00" (pandas), "1 day, 2:00:00" (Python), "1-02:00:00" (Slurm) or
    // "1.02:00:00" (.NET).
    private static bool TryDaysAndClock(ReadOnlySpan<char> text, double? lastUnit, out double seconds)
    {
        int digits = Math.Max(0, text.IndexOfAnyExceptInRange('0', '9'));
        int clock = digits + Math.Max(0, text[digits..].IndexOfAnyInRange('0', '9'));
        if (
            text[digits..clock] is not ("-" or "." or " day " or " days " or " day, " or " days, ")
            || text.Count(':') != 2
            || !TryWhole(text[..digits], out int days)
        )
        {
            return TryClock(text, lastUnit, out seconds);
        }

        bool isClock = TryClock(text[clock..], lastUnit, out seconds);
        seconds += days * SecondsPerDay;
        return isClock;
    }

    private static bool TryClock(ReadOnlySpan<char> text, double? lastUnit, out double seconds)
    {
        seconds = 0;
        int parts = 0;
        int mark = text.IndexOfAny('.', ',');
        var whole = mark < 0 ? text : text[..mark];
        foreach (var part in whole.Split(':'))
        {
            if (!int.TryParse(whole[part], NumberStyles.None, null, out int count) || (parts++ > 0 && count >= 60))
            {
                return false;
            }

            seconds = 60 * seconds + count;
        }

        long fraction = 0;
        if (
            parts is not (2 or 3)
            || (mark >= 0 && !long.TryParse(text[(mark + 1)..], NumberStyles.None, null, out fraction))
        )
        {
            return false;
        }

        seconds += mark < 0 ? 0 : fraction / Math.Pow(10, text.Length - mark - 1);
        seconds *=
            parts == 3 || mark >= 0 || seconds == 0
                ? 1
                : lastUnit
                    ?? throw new InputException(
                        "",
                        $"{Wording.Quote(text.ToString())} could be minutes and seconds or hours and minutes; "
                            + $"write all three, as in 00:04:30"
                    );
        return true;
    }

    // The decimal mark that a value proves by itself, or 0.
    private static char MarkShown(ReadOnlySpan<char> text)
    {
        var number = text[..NumberLength(text)].Trim().TrimStart("+-\u2212");
        int last = number.LastIndexOfAny('.', ',');
        return
            last >= 0
            && last < number.Length - 1
            && !number[(last + 1)..].ContainsAnyExceptInRange('0', '9')
            && !number[..last].Contains(number[last])
            && !IsOpen(number, last)
            && IsWhole(number[..last])
            ? number[last]
            : default;
    }

    /// <summary>Whether the only mark, at this position, could as well separate thousands.</summary>
    public static bool IsOpen(ReadOnlySpan<char> number, int mark) =>
        mark is >= 1 and <= 3
        && number.Length == mark + 4
        && number[0] != '0'
        && !number[..mark].ContainsAnyExceptInRange('0', '9')
        && !number[(mark + 1)..].ContainsAnyExceptInRange('0', '9');

    // Digits alone, or in groups of three with one kind of separator.
    private static bool IsWhole(ReadOnlySpan<char> digits)
    {
        int first = digits.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return true;
        }

        char spacer = digits[first];
        bool grouped =
            first is >= 1 and <= 3
            && digits[0] != '0'
            && (digits.Length - first) % 4 == 0
            && (spacer is '.' or ',' || Spacers.Contains(spacer, StringComparison.Ordinal));
        for (int i = first; grouped && i < digits.Length; i++)
        {
            grouped = (i - first) % 4 == 0 ? digits[i] == spacer : char.IsAsciiDigit(digits[i]);
        }

        return grouped;
    }

    private bool TryNumber(ReadOnlySpan<char> text, int column, out double number)
    {
        number = 0;
        char mark = column < marks.Length ? marks[column] : given ?? default;
        if ((mark == '.' || (mark == 0 && PointIsDecimal)) && NodeValues.TryParseNumber(text, out number))
        {
            return true;
        }

        if (text.IsEmpty || text.Length > Longest)
        {
            return false;
        }

        if (FullWidth.IsIn(text))
        {
            return TryNumber(FullWidth.Fold(text), column, out number);
        }

        var size = text[0] is '+' or '-' or '\u2212' ? text[1..] : text;
        int exponent = size.IndexOfAny('e', 'E') is >= 0 and int found ? found : size.Length;
        int point = size[..exponent].LastIndexOfAny('.', ',');
        if (point >= 0 && IsOpen(size, point))
        {
            point = size[point] == (mark != 0 ? mark : throw Ambiguous(text, size, point)) ? point : -1;
        }
        else if (point >= 0 && size[..point].Contains(size[point]))
        {
            point = -1;
        }

        var whole = size[..(point < 0 ? exponent : point)];
        if (!IsWhole(whole) || (given is { } only && (whole.Contains(only) || (point >= 0 && size[point] != only))))
        {
            return false;
        }

        Span<char> plain = stackalloc char[Longest];
        int length = 0;
        for (int i = 0; i < size.Length; i++)
        {
            if (i >= whole.Length || char.IsAsciiDigit(size[i]))
            {
                plain[length++] = i == point ? '.' : size[i];
            }
        }

        bool isNumber = NodeValues.TryParseNumber(plain[..length], out number);
        number = text[0] is '-' or '\u2212' ? -number : number;
        return isNumber;
    }

    private static InputException Ambiguous(ReadOnlySpan<char> text, ReadOnlySpan<char> size, int mark)
    {
        string before = size[..mark].ToString();
        string after = size[(mark + 1)..].ToString();
        var (asDecimal, asThousands) = size[mark] == ',' ? ("comma", "point") : ("point", "comma");
        return new(
            "",
            $"{Wording.Quote(text.ToString())} is ambiguous; give --decimal {asThousands} if it means {before}{after}, "
                + $"or --decimal {asDecimal} if it means {$"{before}.{after}".TrimEnd('0').TrimEnd('.')}"
        );
    }
}
