namespace Surrogate.Formats;

/// <summary>
/// Reads a forecast as a system for each interval, and says what it assumed and what it left out. The sheet is read
/// whole, since a row's length and a column's unit show only among the others.
/// </summary>
internal sealed class ForecastSheet
{
    private const string GiveInterval = "give --interval 30min, or write each time as a range such as 09:00-09:30";

    private readonly RowReader table;
    private readonly ForecastColumns columns;
    private readonly Action<string>? warn;
    private readonly List<KeptRow> rows = [];
    private readonly ForecastTimes times;
    private readonly TableColumn?[] fields;
    private readonly double?[] calls;
    private readonly int[] labelColumns;

    public ForecastSheet(
        RowReader table,
        ForecastColumns columns,
        IReadOnlyList<KindReader> kinds,
        Action<string>? warn
    )
    {
        this.table = table;
        this.columns = columns;
        this.warn = warn;
        while (table.Read())
        {
            rows.Add(table.Keep());
        }

        times = new(rows, columns);
        fields = ReadFields(kinds);
        calls = CallCounts.Read(
            rows,
            columns.Titles.ElementAtOrDefault(columns.Calls) is { IsRate: false } ? columns.Calls : -1,
            table
        );
        labelColumns =
        [
            .. Columns.Where(i =>
                i != times.StartColumn && PlannerWords.IsLabel(columns.Titles[i]) && fields[i] is null
            ),
        ];
    }

    private IEnumerable<int> Columns => Enumerable.Range(0, table.Header.Count);

    private bool HasOwnTimes => times.StartColumn >= 0 && !columns.IsField(times.StartColumn, "name");

    /// <summary>The columns of the rows' starts, calls and handle times; -1 for one that it lacks.</summary>
    public (int Start, int Calls, int HandleTime) MainColumns =>
        (times.StartColumn, columns.Calls, Array.FindIndex(fields, own => own?.Path is [{ Text: "service" }]));

    public IEnumerable<Document> Read()
    {
        var roles = Classify();
        string[] labels = Labels(roles);
        int[] kept = [.. Enumerable.Range(0, rows.Count).Where(i => roles[i] == RowRole.Interval)];
        if (kept.Length == 0)
        {
            throw new InputException("", "no row of this forecast has calls in an interval").At(table.Source);
        }

        var spacing = Spacing(kept, labels);
        var handleTimes =
            columns.HandleTime < 0
                ? null
                : new HandleTimes(
                    table,
                    [.. kept.Where(i => calls[i] != 0).Select(i => rows[i])],
                    columns.HandleTime,
                    columns.Titles[columns.HandleTime].Unit
                );
        var layout = Layout(kept, spacing, handleTimes);
        Tell(Reading(layout, spacing, handleTimes));
        TellOfRows(roles.Index().Where(row => row.Item == RowRole.Total), "left out as a total", "left out as totals");
        TellOfRows(roles.Index().Where(row => row.Item == RowRole.Text), "left out, having no time and no figures");
        TellOfRows(
            roles.Index().Where(row => row.Item == RowRole.Interval && IsBlank(row.Index)),
            "blank, and taken to have no calls"
        );
        if (spacing is { BeforeGaps: [_, ..] gaps, Seconds: { } step })
        {
            Tell(
                $"the times skip after {RowNumbers.Show(gaps)}; each row is still taken to last {RowSpacing.Show(step)}"
            );
        }

        var systems = new RowSystems(table, fields) { IgnoresUnnamed = columns.UsesPlannersWords || HasOwnTimes };
        foreach (var (count, i) in kept.Index())
        {
            var (root, fault) = systems.Read(Corrected(i, handleTimes));
            int? seconds = times.Slots[i] is { } slot ? slot.Length ?? spacing?.Seconds : null;
            Supply(root, "name", NameOf(i, labels[i]));
            Supply(root, "interval", seconds is null ? null : $"{seconds}s");
            Supply(root, "timeUnit", handleTimes?.AreSeconds == true ? "s" : null);
            var own = new ForecastRow(layout, OwnCells.Of(table, rows[i], layout, calls[i]));
            yield return Document.FromRow(root, table.Source, (count + 1.0) / kept.Length, fault ?? TimeFault(i), own);
        }
    }

    private static void Supply(Node root, string field, string? text)
    {
        if (text is { Length: > 0 } && root.Find(field) is null)
        {
            root.Add(field, new(NodeKind.Text, root.Line) { Text = text });
        }
    }

    private TableColumn?[] ReadFields(IReadOnlyList<KindReader> kinds)
    {
        string?[] headers = columns.FieldHeaders([times.StartColumn, times.EndColumn], times.LengthColumn);
        var read = TableHeader.Read(
            [.. headers.Select(header => header ?? "")],
            kinds,
            i => SystemTable.Place(table.Source, table.HeaderNumber, table.Header[i])
        );

        // Among a planner's times, only an interval's 00:30 is not minutes and seconds.
        double? ClockPart(int i) =>
            i == times.LengthColumn ? (HasOwnTimes ? 60 : null)
            : columns.Titles[i].Unit == "h" ? 60
            : columns.UsesPlannersWords || HasOwnTimes ? 1
            : null;
        return
        [
            .. read.Select(
                (field, i) =>
                    field is null
                        ? null
                        : field with
                        {
                            Header = table.Header[i],
                            LastClockPart = field.LastClockPart ?? ClockPart(i),
                        }
            ),
        ];
    }

    // In a table of fields with no times, a row named "total" may be a system in its own right.
    private RowRole[] Classify()
    {
        int[] names =
        [
            .. Columns.Where(i => columns.IsField(i, "name") || (times.StartColumn < 0 && i < columns.Calls)),
        ];
        int[] figures = [.. Columns.Where(i => fields[i] is { Path: not [{ Text: "name" }] })];
        return times.StartColumn < 0 && !columns.UsesPlannersWords
            ? new RowRole[rows.Count]
            : TotalRows.Classify(rows, times.Slots, calls, [.. labelColumns.Union(names)], figures);
    }

    // A date is often written once for its day: in a merged cell, or as a heading in the column of times.
    private string[] Labels(RowRole[] roles)
    {
        string[] labels = new string[rows.Count];
        string[] latest = new string[labelColumns.Length + 1];
        for (int i = 0; i < labels.Length; i++)
        {
            foreach (var (place, column) in labelColumns.Index())
            {
                bool isNew = roles[i] != RowRole.Total && !rows[i][column].IsEmpty;
                latest[place] = isNew ? rows[i][column].ToString() : latest[place];
            }

            if (HasOwnTimes && times.Slots[i] is null && TimeSlot.IsDay(rows[i][times.StartColumn]))
            {
                latest[^1] = rows[i][times.StartColumn].ToString();
            }

            labels[i] = string.Join(' ', latest.OfType<string>());
        }

        return labels;
    }

    private string NameOf(int row, string label)
    {
        int column = HasOwnTimes ? times.StartColumn : Array.FindIndex(columns.Titles, PlannerWords.IsStart);
        if (column < 0 || fields[column] is not null)
        {
            return label;
        }

        // A range stays as it was written, and any other time reads the same from every kind of file.
        var cell = rows[row][column];
        bool isPlain = times.Slots[row] is { } slot && (slot.Length is null || times.EndColumn >= 0);
        return $"{label} {(isPlain ? times.Slots[row].ToString() : cell.ToString())}".Trim();
    }

    // Null where every row gives its own length.
    private RowSpacing? Spacing(int[] kept, string[] labels)
    {
        int[] timed = [.. kept.Where(i => times.Slots[i] is not null)];
        return times.LengthColumn >= 0 || Array.TrueForAll(timed, i => times.Slots[i]!.Value.Length is not null)
            ? null
            : RowSpacing.Of([.. timed.Select(i => (rows[i].Number, times.Slots[i]!.Value, labels[i]))]);
    }

    private ForecastLayout Layout(int[] kept, RowSpacing? spacing, HandleTimes? handleTimes)
    {
        int[] filled = [.. Columns.Where(i => table.Header[i].Length > 0 || kept.Any(row => !rows[row][i].IsEmpty))];
        int[] labels = [times.StartColumn, times.EndColumn, .. labelColumns];
        ColumnUse UseOf(int i) =>
            fields[i] is { Path: [{ Text: "calls" }] } ? ColumnUse.Calls
            : fields[i] is not null ? ColumnUse.Field
            : labels.Contains(i) ? ColumnUse.Label
            : ColumnUse.None;
        var names = new DistinctNames([]);
        string? doubt =
            times.StartColumn >= 0
                ? spacing?.Doubt is { } why
                    ? $"{why}, so a row's length is not known; {GiveInterval}"
                    : null
                : columns.UsesPlannersWords && times.LengthColumn < 0
                    ? "no column gives times of day, so a row's length is not known; give --interval 30min, "
                        + "or for a day's calls the hours that the lines are open"
                    : null;
        string? column = times.StartColumn < 0 ? null : table.Header[times.StartColumn];
        return new([.. filled.Select(i => new OwnColumn(i, names.Take(HeaderOf(i)), UseOf(i)))])
        {
            HasOnlyFields =
                !columns.UsesPlannersWords
                && filled.All(i => fields[i] is not null || TableHeader.IsPassedOver(table.Header[i])),
            IntervalDoubt = doubt is null
                ? null
                : new InputException("interval", doubt).At(SystemTable.Place(table.Source, 0, column)),
            UnitDoubt = handleTimes?.Doubt,
            NoCalls = Lacks("calls", "rate")
                ? new InputException("calls", "no column gives the calls; head the one that does 'Calls'").At(
                    table.Source
                )
                : null,
            NoHandleTime = Lacks("service")
                ? new InputException(
                    "service",
                    "no column gives the average handle time, of talk, hold and wrap-up together; "
                        + "head the one that does 'AHT (s)', or give --service 4min"
                ).At(table.Source)
                : null,
        };
    }

    private bool Lacks(params string[] names) =>
        (columns.UsesPlannersWords || HasOwnTimes)
        && !fields.Any(field => field?.Path.Any(step => names.Contains(step.Text)) == true);

    private string HeaderOf(int column) => table.Header[column] is [_, ..] header ? header : $"column {column + 1}";

    private string Reading(ForecastLayout layout, RowSpacing? spacing, HandleTimes? handleTimes)
    {
        string Quoted(int column) =>
            table.Header[column].Length > 0 ? Wording.Quote(table.Header[column]) : $"column {column + 1}";

        List<string> clauses = [];
        string[] renamed =
        [
            .. Columns
                .Where(i =>
                    fields[i] is { Path: [var field] } && (columns.IsChosen(i) || !columns.IsField(i, field.Text))
                )
                .Select(i => $"{Quoted(i)} as {fields[i]!.Path[0].Text}"),
        ];
        clauses.AddRange(renamed.Length > 0 ? [$"read {Wording.List(renamed)}"] : []);
        clauses.AddRange(handleTimes?.Note is { } note ? [note] : []);
        if (spacing?.Seconds is { } step)
        {
            clauses.Add(
                $"the times in {Quoted(times.StartColumn)} make each row {RowSpacing.Show(step)} long, "
                    + "unless interval is set"
            );
        }

        string[] unused =
        [
            .. layout
                .Columns.Where(own =>
                    own.Use == ColumnUse.None && !TableHeader.IsPassedOver(table.Header[own.Position])
                )
                .Select(own => Quoted(own.Position)),
        ];
        if (unused.Length > 0)
        {
            clauses.Add($"{Wording.List(unused)} {(unused.Length == 1 ? "plays" : "play")} no part");
        }

        return string.Join("; ", clauses);
    }

    // Planners leave the hours when they are closed empty.
    private bool IsBlank(int row) =>
        columns is { Calls: >= 0, HandleTime: >= 0 }
        && times.Slots[row] is not null
        && rows[row][columns.Calls].IsEmpty
        && rows[row][columns.HandleTime].IsEmpty;

    private KeptRow Corrected(int i, HandleTimes? handleTimes)
    {
        var row = handleTimes?.Corrected(rows[i], table.Values) ?? rows[i];
        double? count = IsBlank(i) ? 0 : calls[i];
        row = count is { } number ? row.With(columns.Calls, KeptCell.Of(number)) : row;

        // With no calls, the average is often #DIV/0! or a dash.
        return count == 0 && handleTimes is not null ? row.With(columns.HandleTime, default) : row;
    }

    private InputException? TimeFault(int row)
    {
        if (!HasOwnTimes || times.Slots[row] is not null)
        {
            return null;
        }

        var cell = rows[row][times.StartColumn];
        string problem = cell.IsEmpty ? "it has no time" : $"{Wording.Quote(cell.ToString())} is no time of day";
        return new InputException("", $"{problem}; write one such as 09:30, or Total if the row adds up others").At(
            SystemTable.Place(table.Source, rows[row].Number, table.Header[times.StartColumn])
        );
    }

    private void TellOfRows(IEnumerable<(int Index, RowRole Role)> found, string ofOne, string? ofMany = null)
    {
        long[] numbers = [.. found.Select(row => rows[row.Index].Number)];
        if (numbers.Length > 0)
        {
            Tell($"{RowNumbers.Show(numbers)} {(numbers.Length == 1 ? $"is {ofOne}" : $"are {ofMany ?? ofOne}")}");
        }
    }

    private void Tell(string message)
    {
        if (message.Length > 0)
        {
            warn?.Invoke($"{table.Source}: {message}.");
        }
    }
}
