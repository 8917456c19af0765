namespace Surrogate.Application;

/// <summary>The options that say how to read a request log.</summary>
internal static class LogSettings
{
    private static readonly Setting Time = Column(
        "--time",
        "The log's column of arrival times, by name or number. Default: a guess."
    );
    private static readonly Setting Duration = Column(
        "--duration",
        "Its column of service times, without waiting. Default: a guess."
    );
    private static readonly Setting End = Column(
        "--end",
        "Its column of end times, in place of --duration or of --time."
    );
    private static readonly Setting Class = Column("--class", "Its column of classes, or none.");
    private static readonly Setting Priority = Setting.Text("--priority", "A,B", "Classes, the first served first.");
    private static readonly Setting DurationUnit = Setting.Text(
        "--duration-unit",
        "TIME",
        "What a duration of 1 stands for, such as ms or 30ms."
    );

    private static readonly Setting Where = Setting.List(
        "--where",
        "TEST",
        "Keep the rows that meet this, such as 'status<500', with = != < <= > >= or ~ (contains). May be repeated."
    );

    private static readonly Setting Wait = Column(
        "--wait",
        "Its column of measured waits, which are then shown beside the computed ones."
    );

    private static readonly Setting WaitUnit = Setting.Text(
        "--wait-unit",
        "TIME",
        "What a wait of 1 stands for. Default: the header's unit, or else the service's."
    );

    private static readonly Setting Abandoned = Setting.List(
        "--abandoned",
        "TEST",
        "Rows that meet this, such as 'outcome=HANG', left unserved, and count as arrivals alone. May be repeated."
    );

    private static readonly Setting PromptTokens = Column(
        TokenColumns.PromptOption,
        "For kind llm, its column of each prompt's tokens. Default: a guess."
    );

    private static readonly Setting OutputTokens = Column(
        TokenColumns.OutputOption,
        "For kind llm, its column of each answer's tokens. Default: a guess."
    );

    private static readonly Setting StampUnit = Setting.Text("--time-unit", "UNIT", "The unit of numeric time stamps.");
    private static readonly Setting KeepStamps = Setting.Flag(
        "--keep-stamps",
        "Do not spread requests that share a time stamp over its tick."
    );

    /// <summary>Those that mean nothing without a log.</summary>
    public static Setting[] All =>
        [
            Time,
            Duration,
            End,
            Class,
            Priority,
            Where,
            Wait,
            Abandoned,
            PromptTokens,
            OutputTokens,
            DurationUnit,
            WaitUnit,
            StampUnit,
            KeepStamps,
            .. TableSettings.ForDates,
        ];

    public static LogOptions Read(Settings given, bool countsTokens = false) =>
        Checked(
            new()
            {
                Table = TableSettings.Read(given),
                Time = given.Text(Time),
                Duration = given.Text(Duration),
                End = given.Text(End),
                Class = given.Text(Class),
                Priority =
                    given
                        .Text(Priority)
                        ?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    ?? [],
                Where = Conditions(given, Where),
                Abandoned = Conditions(given, Abandoned),
                Wait = given.Text(Wait),
                Tokens =
                    countsTokens || given.Has(PromptTokens) || given.Has(OutputTokens)
                        ? new(given.Text(PromptTokens), given.Text(OutputTokens))
                        : null,
                WaitUnit = given.Seconds(WaitUnit),
                DurationUnit = given.Seconds(DurationUnit),
                TimeUnit = given.Text(StampUnit) is not { } unit
                    ? null
                    : TimeUnit.Find(unit) ?? throw StampUnit.Refuse(unit, TimeUnit.Choices),
                KeepStamps = given.Has(KeepStamps),
            }
        );

    private static LogOptions Checked(LogOptions options) =>
        options switch
        {
            { Time: not null, Duration: not null, End: not null } => throw new InputException(
                End.Name,
                "it cannot stand beside both --time and --duration; give two of the three"
            ),
            { Class: LogOptions.NoClass, Priority.Count: > 0 } => throw new InputException(
                Priority.Name,
                $"it cannot stand beside --class {LogOptions.NoClass}; leave out one of them"
            ),
            _ => options,
        };

    private static RowCondition[] Conditions(Settings given, Setting setting) =>
        Array.ConvertAll(given.List(setting), text => RowCondition.Parse(setting.Name, text));

    private static Setting Column(string name, string description) => Setting.Text(name, "COL", description);
}
