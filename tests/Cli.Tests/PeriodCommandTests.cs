namespace Surrogate.Cli.Tests;

public class PeriodCommandTests
{
    private const string Rows = "name,calls\na,140\nb,280\nc,0\nd,140\n";
    private static readonly string[] Settings = ["--set", "service=1", "--set", "interval=20", "--json"];

    [Fact]
    public void Rows_in_sequence_are_the_periods_of_one_system()
    {
        const string Same =
            "{servers: 10, rate: 7, service: 1, periods: [{length: 20}, {length: 20, load: 2}, {length: "
            + "20, load: 0}, {length: 20}]}";
        var rows = Run.Of(Rows, ["solve", "-", "--in-sequence", "--set", "servers=10", .. Settings])
            .Succeeded()
            .Results;
        var periods = Run.Of(Same, "solve", "-", "--json").Succeeded().Results[0].GetProperty("periods");

        Assert.Equal(["a", "b", "c", "d"], rows.Select(row => row.GetProperty("name").GetString()));
        Assert.Equal(
            periods.EnumerateArray().Select(p => p.GetProperty("overall").ToString()),
            rows.Select(row => row.GetProperty("overall").ToString())
        );
    }

    [Fact]
    public void A_field_that_no_period_can_change_is_refused()
    {
        var run = Run.Of(
            "calls,buffer\n140,5\n280,9\n",
            ["predict", "-", "--in-sequence", "--set", "servers=10", .. Settings]
        );
        Assert.Contains("buffer", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Rows_whose_load_changes_quickly_get_a_hint() =>
        Assert.Contains(
            "--in-sequence",
            Run.Of(
                "name,calls\na,20\nb,80\n",
                "predict",
                "-",
                "--set",
                "servers=60",
                "--set",
                "service=1",
                "--set",
                "interval=2"
            ).Errors,
            StringComparison.Ordinal
        );

    // With patience as long as service, the number present is Poisson whatever the servers, so each count has a
    // formula.
    [Fact]
    public void Each_period_gets_the_fewest_servers_for_the_queue_that_it_really_has()
    {
        double[] loads = [20, 40, 10];
        string periods = string.Join(", ", loads.Select(load => $"{{length: 1, load: {load}}}"));
        var sized = Run.Of(
                $"{{rate: 1, service: 1, patience: 1, waitLimit: 0, periods: [{periods}]}}",
                "size",
                "-",
                "--target",
                "serviceLevel>=0.8",
                "--json"
            )
            .Succeeded()
            .Results[0];
        double present = 0;
        foreach (var (load, period) in loads.Zip(sized.GetProperty("periods").EnumerateArray()))
        {
            double start = present;
            double Level(int servers) =>
                Enumerable
                    .Range(0, 400)
                    .Average(i =>
                        MathNet.Numerics.Distributions.Poisson.CDF(
                            load + (start - load) * Math.Exp(-(i + 0.5) / 400),
                            servers - 1
                        )
                    );
            int found = period.GetProperty("servers").GetInt32();
            Assert.True(Level(found) >= 0.8 && Level(found - 1) < 0.8, $"{found} servers give {Level(found)}");
            present = load + (start - load) * Math.Exp(-1);
        }
    }

    [Fact]
    public void A_log_with_a_fivefold_swing_is_fitted_by_periods_to_within_a_tenth_of_its_replay()
    {
        var random = new Random(20);
        double Exponential() => -Math.Log(1 - random.NextDouble());
        var log = new System.Text.StringBuilder("time,duration_s\n");
        for (double time = 0; time < 7 * 86400; time += Exponential() / 0.05)
        {
            if (random.NextDouble() < (3 + 2 * Math.Sin(2 * Math.PI * time / 86400)) / 5)
            {
                log.Append(
                    System.Globalization.CultureInfo.InvariantCulture,
                    $"{1_700_006_400 + time:f3},{50 * (Exponential() + Exponential()):f3}\n"
                );
            }
        }

        string fitted = Run.Of(
                log.ToString(),
                "fit",
                "-",
                "--every",
                "30min",
                "--periods",
                "--fold",
                "1d",
                "--set",
                "servers=7"
            )
            .Succeeded()
            .Output;
        var predicted = Run.Of(fitted, "simulate", "-", "--customers", "200000", "--json").Succeeded().Results[0];
        var replayed = Run.Of(log.ToString(), "simulate", "--trace", "-", "--set", "servers=7", "--json")
            .Succeeded()
            .Results[0];

        Assert.Equal(48, predicted.GetProperty("periods").GetArrayLength());
        foreach (string field in (string[])["meanResponse", "p95Response"])
        {
            Close.Relative(
                replayed.GetProperty("overall").GetProperty(field).GetDouble(),
                predicted.GetProperty("overall").GetProperty(field).GetDouble(),
                0.1,
                field
            );
        }
    }
}
