using System.CommandLine;
using System.ComponentModel;
using Surrogate.Stands;

var which = new Argument<string>("STAND").AcceptOnlyFromAmong("haproxy", "celery", "loop", "fleet");
var seconds = new Option<int>("--seconds")
{
    Description = "How long requests are sent.",
    DefaultValueFactory = _ => 600,
};
var data = new Option<string>("--data")
{
    Description = "The folder of raw measurements.",
    DefaultValueFactory = _ => "artifacts/stands",
};
var reuse = new Option<bool>("--reuse") { Description = "Measure nothing, and compare what that folder holds." };
var docs = new Option<bool>("--docs") { Description = "Put the tables and the plot into docs/validation.md." };
var tool = new Option<string>("--tool")
{
    Description = "The surrogate that fits and sizes. Default: this checkout's.",
};
var command = new RootCommand("Measures a real queue, beside what Surrogate says of it.")
{
    which,
    seconds,
    data,
    reuse,
    docs,
    tool,
};
command.SetAction((parsed, token) => Task.Run(() => Run(parsed, token), CancellationToken.None));

// After Ctrl-C, the stands need time to stop their programs.
return await command.Parse(args).InvokeAsync(new() { ProcessTerminationTimeout = TimeSpan.FromMinutes(1) });

int Run(ParseResult parsed, CancellationToken token)
{
    try
    {
        string name = parsed.GetRequiredValue(which);
        string folder = Path.GetFullPath(parsed.GetRequiredValue(data));
        double length = Require.Between(seconds.Name, parsed.GetValue(seconds), 60, 86_400);
        var study = name switch
        {
            "haproxy" => Study.Haproxy(length),
            "celery" => Study.Celery(length),
            "fleet" => FleetStudy.Of(length),
            _ => null,
        };
        if (!parsed.GetValue(reuse))
        {
            Directory.CreateDirectory(folder);
            Console.Error.WriteLine($"Measuring for {length} s, into {folder}.");
            if (study is null)
            {
                SizingLoop.Run(length, parsed.GetValue(tool) ?? SizingLoop.BuiltTool, folder, token);
            }
            else
            {
                Study.Together(study.Setups.Select(setup => study.Job(setup, folder)), token);
            }
        }

        string picture = parsed.GetValue(docs) ? Manual.PlotPath(name) : Path.Combine(folder, $"{name}.png");
        string tables =
            study is null ? SizingLoop.Table(folder)
            : name == "fleet" ? FleetStudy.Tables(study, folder)
            : Compare(study, folder, picture);
        Console.WriteLine(tables);
        if (parsed.GetValue(docs))
        {
            Manual.Replace(name, tables);
        }

        return 0;
    }
    catch (Exception) when (token.IsCancellationRequested)
    {
        return 130;
    }
    catch (Exception error)
        when (error is StandException or InputException or IOException or HttpRequestException or Win32Exception)
    {
        Console.Error.WriteLine($"error: {error.Message}");
        return 1;
    }
}

static string Compare(Study study, string folder, string picture)
{
    Comparison[] all = [.. study.Setups.Select(setup => new Comparison(Recording.Load(folder, setup.Name)))];
    StandPlot.Save(picture, study.Varied, study.ValueOf, all);
    Console.Error.WriteLine($"The plot is {picture}.");
    return new Report(study.Varied, study.ValueOf, all).Tables();
}
