namespace Surrogate.Formats;

/// <summary>
/// The parts of a date and time as they were written: ISO 8601, with slashes or dots, with a month's English name, or a
/// time alone. Parsed by hand, since the runtime's parser is ten times slower and picks day or month first without
/// saying.
/// </summary>
internal struct DateText
{
    private const string Months = "janfebmaraprmayjunjulaugsepoctnovdec";
    private const string Weekdays = "montuewedthufrisatsun";

    /// <summary>0 where there is only a time.</summary>
    public int Year;

    /// <summary>Where <see cref="IsOpen"/>, the first number and the second.</summary>
    public int Day;
    public int Month;

    /// <summary>Whether the form leaves open which of day and month comes first.</summary>
    public bool IsOpen;

    /// <summary>In ticks; null where there is only a date.</summary>
    public long? TimeOfDay;

    /// <summary>From UTC, in ticks.</summary>
    public long? Offset;

    public static bool TryParse(ReadOnlySpan<char> text, out DateText date)
    {
        date = default;
        var rest = new Scanner(text.Trim("[]"));
        var afterNumber = rest;
        bool isTimeAlone = afterNumber.Number(out _) is 1 or 2 && afterNumber.Next == ':';
        if (!isTimeAlone && !date.ReadDate(ref rest))
        {
            return false;
        }

        rest.Skip(" T:,@_-\u00A0");
        if (!isTimeAlone && date.Year == 0)
        {
            return date.ReadTime(ref rest) && date.ReadLateYear(ref rest);
        }

        return rest.IsEmpty ? !isTimeAlone : date.ReadTime(ref rest) && date.ReadZone(ref rest);
    }

    private static int Position(string names, ReadOnlySpan<char> word) =>
        word.Length >= 3
        && names.AsSpan().IndexOf(word[..3], StringComparison.OrdinalIgnoreCase) is >= 0 and int at
        && at % 3 == 0
            ? at / 3 + 1
            : 0;

    // Where a name stands for several zones, either will do: only the change to and from summer time moves a figure.
    private static int? ZoneMinutes(ReadOnlySpan<char> name) =>
        name switch
        {
            "Z" or "z" or "UTC" or "GMT" or "WET" => 0,
            "CET" or "BST" or "WEST" or "MEZ" => 60,
            "CEST" or "EET" or "MESZ" => 120,
            "EEST" or "MSK" => 180,
            "IST" => 330,
            "JST" or "KST" => 540,
            "AEST" => 600,
            "AEDT" => 660,
            "EDT" => -240,
            "EST" or "CDT" => -300,
            "CST" or "MDT" => -360,
            "MST" or "PDT" => -420,
            "PST" => -480,
            _ => null,
        };

    private bool ReadDate(ref Scanner rest)
    {
        var word = rest.Word();
        if (Position(Weekdays, word) > 0)
        {
            rest.Skip(", ");
            word = rest.Word();
        }

        Month = Position(Months, word);
        bool monthLeads = !word.IsEmpty;
        rest.Skip(word.IsEmpty ? "" : ". ");
        int firstDigits = rest.Number(out long first);
        int lastDigits;
        if (firstDigits == 8 && word.IsEmpty)
        {
            Year = (int)first / 10000;
            Month = (int)first / 100 % 100;
            Day = (int)first % 100;
            return Year > 0;
        }

        bool dotted = rest.Next == '.';
        rest.Skip("-/., ");
        if (word.IsEmpty)
        {
            word = rest.Word();
            Month =
                !word.IsEmpty ? Position(Months, word)
                : rest.Number(out long middle) is 1 or 2 ? (int)middle
                : 0;
            rest.Skip("-/., ");
        }

        // C's ctime puts the time before the year: Mar  4 10:00:00 2025.
        var beforeLast = rest;
        lastDigits = rest.Number(out long last);
        if (monthLeads && lastDigits is 1 or 2 && rest.Next == ':')
        {
            rest = beforeLast;
            Day = (int)first;
            return Month > 0 && firstDigits is 1 or 2;
        }

        (Year, Day) =
            firstDigits == 4 ? ((int)first, (int)last) : ((int)last + (lastDigits == 2 ? 2000 : 0), (int)first);
        IsOpen = firstDigits < 4 && word.IsEmpty && !dotted;
        return Year > 0 && Month > 0 && (firstDigits, lastDigits) is (4, 1 or 2) or (1 or 2, 2 or 4);
    }

    private bool ReadLateYear(ref Scanner rest)
    {
        if (rest.Word() is { IsEmpty: false } zone && (Offset = ZoneMinutes(zone) * TimeSpan.TicksPerMinute) is null)
        {
            return false;
        }

        rest.Skip(" ");
        bool isYear = rest.Number(out long year) == 4;
        Year = (int)year;
        return isYear && Year > 0 && rest.IsEmpty;
    }

    private bool ReadTime(ref Scanner rest)
    {
        long minute = 0;
        long second = 0;
        long fraction = 0;
        int digits = rest.Number(out long hour);
        char mark = rest.Next;
        if (digits == 6)
        {
            (hour, minute, second) = (hour / 10000, hour / 100 % 100, hour % 100);
        }
        else if (
            digits is not (1 or 2)
            || !rest.Take(":.")
            || rest.Number(out minute) != 2
            || (rest.Next == mark && rest.Take(":.") && rest.Number(out second) != 2)
        )
        {
            return false;
        }

        if (rest.Take(".,:"))
        {
            for (long scale = TimeSpan.TicksPerSecond / 10; char.IsAsciiDigit(rest.Next); scale /= 10)
            {
                fraction += (rest.Next - '0') * scale;
                rest.Take("0123456789");
            }
        }

        rest.Skip(" \u00A0\u202F");
        var after = rest;
        if (after.Word() is ['A' or 'a' or 'P' or 'p', 'M' or 'm'] half)
        {
            hour = hour > 12 ? 99 : hour % 12 + (half[0] is 'P' or 'p' ? 12 : 0);
            rest = after;
        }

        TimeOfDay = ((hour * 60 + minute) * 60 + second) * TimeSpan.TicksPerSecond + fraction;
        return hour <= 24 && minute < 60 && second <= 60;
    }

    private bool ReadZone(ref Scanner rest)
    {
        rest.Skip(" ");
        if (rest.Word() is { IsEmpty: false } name && (Offset = ZoneMinutes(name) * TimeSpan.TicksPerMinute) is null)
        {
            return false;
        }

        int sign = rest.Next == '+' ? 1 : -1;
        if (!rest.Take("+-\u2212"))
        {
            return rest.IsEmpty;
        }

        long minutes = 0;
        int digits = rest.Number(out long hours);
        (hours, minutes) =
            digits == 4
                ? (hours / 100, hours % 100)
                : (hours, rest.Take(":") && rest.Number(out minutes) == 2 ? minutes : 0);
        Offset = sign * (hours * 60 + minutes) * TimeSpan.TicksPerMinute;

        // A zone's name may follow its offset.
        return digits is 1 or 2 or 4 && hours <= 14 && (rest.IsEmpty || rest.Next is ' ' or '[');
    }

    private ref struct Scanner(ReadOnlySpan<char> text)
    {
        private ReadOnlySpan<char> rest = text;

        public readonly bool IsEmpty => rest.IsEmpty;

        public readonly char Next => rest.IsEmpty ? default : rest[0];

        public bool Take(string anyOf)
        {
            bool found = !rest.IsEmpty && anyOf.Contains(rest[0], StringComparison.Ordinal);
            rest = found ? rest[1..] : rest;
            return found;
        }

        public void Skip(string anyOf)
        {
            while (!char.IsAsciiDigit(Next) && Take(anyOf)) { }
        }

        /// <returns>How many digits it has.</returns>
        public int Number(out long value)
        {
            int digits = 0;
            for (value = 0; digits < rest.Length && char.IsAsciiDigit(rest[digits]); digits++)
            {
                value = unchecked(10 * value + rest[digits] - '0');
            }

            rest = rest[digits..];
            return digits;
        }

        public ReadOnlySpan<char> Word()
        {
            int length = 0;
            while (length < rest.Length && char.IsAsciiLetter(rest[length]))
            {
                length++;
            }

            var word = rest[..length];
            rest = rest[length..];
            return word;
        }
    }
}
