namespace Surrogate.Formats;

/// <summary>What planners and their reporting tools call the columns of a forecast.</summary>
internal static class PlannerWords
{
    /// <summary>The rank of a header that has the right noun among words that are not known.</summary>
    public const int Doubtful = 1;

    private const int Actual = 2;
    private const int Plain = 3;

    private static readonly HashSet<string> Calls = Set(
        "calls call volume volumes vol contacts contact offered nco interactions conversations chats tickets emails "
            + "cases requests transactions arrivals demand forecast anrufe appels llamadas chiamate chamadas"
    );

    private static readonly HashSet<string> CallsFillers = Set(
        "inbound incoming received presented total number no num nr n of count qty per half interval period"
    );

    // Calls that were answered are fewer than those that came.
    private static readonly HashSet<string> NotOffered = Set(
        "answered handled abandoned abandon aban abn lost missed dropped transferred outbound blocked waiting queued"
    );

    private static readonly HashSet<string> Forecast = Set(
        "forecast forecasted fcst fcast fc expected predicted projected planned plan"
    );

    private static readonly HashSet<string> Averages = Set("avg average ave av mean actual");

    private static readonly HashSet<string> HandleTimes = Set(
        "aht handletime handlingtime handle handling callhandletime callhandlingtime servicetime callduration "
            + "calllength contactduration tmo dmt bearbeitungszeit"
    );

    private static readonly HashSet<string> Starts = Set(
        "interval time timestamp start starttime from begin period slot timeslot timeband halfhour half quarter hour "
            + "hr hourof timeofday timeof datetime dateandtime intervalstart intervalstarttime intervalstarting "
            + "intervalbeginning timeinterval periodstart timeperiod startdate startdatetime ds uhrzeit zeit intervall "
            + "heure hora intervalo"
    );

    private static readonly HashSet<string> Ends = Set(
        "end endtime to until finish intervalend intervalendtime intervalending periodend periodending bis"
    );

    private static readonly HashSet<string> Lengths = Set(
        "interval intervallength intervalduration periodlength slotlength length minutes"
    );

    private static readonly HashSet<string> Labels = Set(
        "date day weekday dayofweek dow datum tag jour fecha queue queuename skill team channel lob site department"
    );

    private static readonly HashSet<string> Agents = Set("agents agentsavailable availableagents agentsonphones");

    private static readonly HashSet<string> WaitLimits = Set(
        "answerwithin targetanswertime answertimetarget slthreshold servicelevelthreshold"
    );

    private static readonly HashSet<string> Totals = Set(
        "total totals subtotal subtotals sum average avg mean overall all peak max maximum "
            + "gesamt summe zwischensumme gesamtergebnis "
            + "totaal totale итого всего 合計 小計 合计"
    );

    /// <summary>How well it suits the calls that arrive: 0 for not at all. The highest is taken.</summary>
    public static int CallsRank(ColumnTitle title)
    {
        bool IsKnown(string word) =>
            Calls.Contains(word)
            || CallsFillers.Contains(word)
            || Forecast.Contains(word)
            || word is "actual" or "15" or "30" or "60";

        string[] words = title.Words;
        bool isTime = words is ["forecast"] && title is { Unit: not null, IsRate: false };
        return isTime || !words.Any(Calls.Contains) || words.Any(NotOffered.Contains) ? 0
            : words.All(IsKnown) ? Rank(words) + (words.Contains("offered") && !words.Contains("actual") ? 1 : 0)
            : Calls.Contains(words[^1]) && !words.Contains("%") && HandleTimeRank(title) == 0 ? Doubtful
            : 0;
    }

    /// <summary>How well it suits the average handle time: 0 for not at all.</summary>
    public static int HandleTimeRank(ColumnTitle title) =>
        HandleTimes.Contains(Core(title)) ? Rank(title.Words)
        : title.Words.Contains("aht") && !title.Words.Contains("%") ? Doubtful
        : 0;

    public static bool IsStart(ColumnTitle title) =>
        Starts.Contains(string.Concat(title.Words.Where(word => word is not ("utc" or "local"))));

    public static bool IsEnd(ColumnTitle title) => Ends.Contains(title.Key);

    public static bool IsLength(ColumnTitle title) => Lengths.Contains(title.Key);

    /// <summary>Whether it tells rows of the same time apart, as a date or a queue does.</summary>
    public static bool IsLabel(ColumnTitle title) => Labels.Contains(title.Key);

    /// <summary>Another field that it stands for; null for none.</summary>
    public static string? FieldOf(ColumnTitle title) =>
        Agents.Contains(title.Key) ? "servers"
        : WaitLimits.Contains(title.Key) ? "waitLimit"
        : Core(title) == "patience" ? "patience"
        : null;

    /// <summary>Whether a label has such a word as <c>Total</c> anywhere.</summary>
    public static bool MentionsTotal(string label) => ColumnTitle.Parse($"{label} x").Words.Any(Totals.Contains);

    /// <summary>Whether it ends in one, as <c>Sales total</c> does and <c>Total Care</c> does not.</summary>
    public static bool NamesTotal(string label) =>
        ColumnTitle.Parse(label).Words is [.., var last] words
        && (Totals.Contains(last) || words is ["all", "queues" or "skills" or "teams"]);

    private static int Rank(string[] words) =>
        words.Contains("actual") ? Actual
        : words.Length > 1 && words.Any(Forecast.Contains) ? Plain + 2
        : Plain;

    private static string Core(ColumnTitle title) =>
        string.Concat(title.Words.Where(word => !Averages.Contains(word) && !Forecast.Contains(word)));

    private static HashSet<string> Set(string words) => [.. words.Split(' ')];
}
