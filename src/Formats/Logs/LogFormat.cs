namespace Surrogate.Formats;

/// <summary>
/// What one program's log means. Columns go by name, so that it reads the same as the program's own text and as a table
/// in any container. docs/reference/log-formats.md is made from these declarations.
/// </summary>
/// <param name="Name">As in "an nginx log", for messages.</param>
/// <param name="RecognisedBy">For the docs, in Markdown.</param>
internal sealed record LogFormat(string Name, string RecognisedBy)
{
    /// <summary>Gives the rows of the program's own text; null for any other text.</summary>
    public Func<TextLines, RowSource?> OpenText { get; init; } = _ => null;

    /// <summary>Whether a table, from any container, is this program's.</summary>
    public Func<LogTable, bool> Recognises { get; init; } = _ => false;

    /// <summary>The columns' names, for a table with no header that is this program's; else null.</summary>
    public Func<LogTable, string[]?> NameColumns { get; init; } = _ => null;

    /// <summary>The first that the log has is used. With none, the stamp is guessed as in any table.</summary>
    public StampField[] Stamps { get; init; } = [];

    /// <summary>The first that the log has is used.</summary>
    public ServiceField[] Services { get; init; } = [];

    /// <summary>The stamps between which the service lies, where no column holds its length.</summary>
    public (string From, string To)? ServiceBetween { get; init; }

    public SkipRule[] Skips { get; init; } = [];

    /// <summary>The column of the time from the stamp until the request can be served.</summary>
    public string? Delay { get; init; }

    /// <summary>The column of the time spent in the queue, or of the stamp at which that ended.</summary>
    public string? Wait { get; init; }

    /// <summary>The column that names a request's pool of servers.</summary>
    public string? Pool { get; init; }

    /// <summary>What a reader should know of every log of this format.</summary>
    public string? Caveat { get; init; }
}

/// <param name="Column">Its name.</param>
/// <param name="MarksEnd">Whether it is taken as the request ends, rather than as it arrives.</param>
/// <param name="Unit">Of bare numbers, where their size cannot show it.</param>
internal sealed record StampField(string Column, bool MarksEnd, TimeUnit? Unit = null)
{
    public static StampField Arrival(string column, TimeUnit? unit = null) => new(column, MarksEnd: false, unit);

    public static StampField End(string column) => new(column, MarksEnd: true);
}

/// <param name="Column">Its name.</param>
/// <param name="Unit">Of bare numbers.</param>
internal sealed record ServiceField(string Column, TimeUnit Unit)
{
    /// <summary>Whether it leaves out the time that a request waited for a server.</summary>
    public bool IsServiceAlone { get; init; }

    /// <summary>
    /// Where the program can be set to other units: the one that the column's first cells show, or null for none.
    /// </summary>
    public Func<LogTable, int, TimeUnit?>? UnitShown { get; init; }
}
