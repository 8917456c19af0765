namespace Surrogate.Formats;

/// <summary>How one file of a log was read. The texts are for messages.</summary>
internal sealed record LogReading(string Source, LogFormat? Format)
{
    public required string Stamp { get; init; }

    public bool StampIsEnd { get; init; }

    public bool StampUnitIsAssumed { get; init; }

    /// <summary>Whether the stamps are whole numbers.</summary>
    public bool StampsAreWhole { get; init; }

    /// <summary>Whether the stamps hold dates; null where the file has no request.</summary>
    public bool? StampsAreDated { get; init; }

    /// <summary>Whether they are a local clock's, in no known zone.</summary>
    public bool StampsAreLocal { get; init; }

    /// <summary>What the zone of the first stamp adds to UTC, in ticks.</summary>
    public long? FirstOffset { get; init; }

    /// <summary>The first date, if nothing has shown whether its day or its month comes first.</summary>
    public string? OpenDate { get; init; }

    /// <summary>How often a stamp lies about an hour before the one above it.</summary>
    public int StepsBackAnHour { get; init; }

    public required string Service { get; init; }

    /// <summary>Null where the service lies between two stamps.</summary>
    public string? ServiceColumn { get; init; }

    /// <summary>The seconds in a bare duration of 1, where the durations are bare and anything says so.</summary>
    public double? ServiceUnit { get; init; }

    public bool ServiceUnitIsAssumed { get; init; }

    /// <summary>What in the log shows the unit, where nothing states it.</summary>
    public string? UnitProof { get; init; }

    public bool IncludesWaiting { get; init; }

    public string? Wait { get; init; }

    public string? WaitColumn { get; init; }

    public string? ClassColumn { get; init; }

    public string? Class { get; init; }

    public bool ClassesAreMeant { get; init; }

    public string? PoolColumn { get; init; }

    /// <summary>What in its first rows speaks against the reading, though not enough to refuse it.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];
}
