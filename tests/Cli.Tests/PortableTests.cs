using System.Diagnostics;
using System.Text.Json;

namespace Surrogate.Cli.Tests;

/// <summary>The runtime can be told to ignore vector instructions, which gives the code that other CPUs run.</summary>
public class PortableTests
{
    private static readonly string Shop = Repository.PathOf("data/examples/shop.yaml");

    public static TheoryData<string> Switches =>
        ["DOTNET_EnableAVX512", "DOTNET_EnableAVX2", "DOTNET_EnableHWIntrinsic"];

    [Theory]
    [MemberData(nameof(Switches))]
    public void A_simulation_gives_the_same_digits_on_any_CPU(string feature)
    {
        string[] args = ["simulate", Shop, "--set", "classes.0.service.scv=0.1", "--customers", "50000", "--json"];
        Assert.Equal(Run.Of("", args).Succeeded().Output, Without(feature, args));
    }

    [Theory]
    [MemberData(nameof(Switches))]
    public void A_prediction_is_the_same_but_for_rounding_on_any_CPU(string feature)
    {
        string[] args = ["predict", Shop, "--no-fallback", "--json"];
        var usual = Run.Of("", args).Succeeded().Results[0];
        var portable = JsonElement.Parse(Without(feature, args));
        Assert.All(
            ["meanWait", "p99Response", "lossProbability"],
            field =>
                Close.Relative(
                    usual.GetProperty("overall").GetProperty(field).GetDouble(),
                    portable.GetProperty("overall").GetProperty(field).GetDouble(),
                    2e-4
                )
        );
    }

    private static string Without(string feature, string[] args)
    {
        var start = Run.Describe(args);
        start.Environment[feature] = "0";
        using var process = Process.Start(start)!;
        return process.StandardOutput.ReadToEnd();
    }
}
