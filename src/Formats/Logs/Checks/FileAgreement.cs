namespace Surrogate.Formats;

/// <summary>Refuses files that are each readable, but would not lie on one clock or share one unit.</summary>
internal static class FileAgreement
{
    /// <exception cref="InputException">Two files disagree.</exception>
    public static void Require(IEnumerable<LogReading> all)
    {
        LogReading[] readings = [.. all.Where(reading => reading.StampsAreDated is not null)];
        var first = readings[0];
        foreach (var other in readings.Skip(1))
        {
            string? problem =
                first.StampsAreLocal != other.StampsAreLocal
                    ? "only one names a time zone; give --time-zone for the other"
                : (first.OpenDate ?? other.OpenDate) is { } date && !SameDay(first.OpenDate, other.OpenDate)
                    ? $"{Wording.Quote(date)} could start with the day or the month; give --date-order dmy or "
                        + "--date-order mdy"
                : (first.ServiceUnitIsAssumed || other.ServiceUnitIsAssumed)
                && (first.UnitProof ?? other.UnitProof) is not null
                && (first.ServiceUnit ?? 1) != (other.ServiceUnit ?? 1)
                    ? $"the service would be {first.Service} in one and {other.Service} in the other; give "
                        + "--duration-unit"
                : null;
            if (problem is not null)
            {
                throw new InputException("", $"of {first.Source} and {other.Source}, {problem}");
            }
        }
    }

    private static bool SameDay(string? one, string? other) =>
        DateText.TryParse(one, out var first)
        && DateText.TryParse(other, out var second)
        && (first.Year, first.Month, first.Day) == (second.Year, second.Month, second.Day);
}
