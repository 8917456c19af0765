namespace Surrogate.Formats.Tests;

public class ClockZoneTests
{
    [Theory]
    [InlineData("Europe/Berlin", 1, 2)]
    [InlineData("europe/berlin", 1, 2)]
    [InlineData("W. Europe Standard Time", 1, 2)]
    [InlineData("Australia/Sydney", 11, 10)]
    [InlineData("Asia/Kolkata", 5.5, 5.5)]
    [InlineData("utc", 0, 0)]
    [InlineData("-03:30", -3.5, -3.5)]
    [InlineData("+02:00", 2, 2)]
    public void A_name_gives_the_zones_offsets(string name, double january, double july)
    {
        var zone = ClockZone.Find(name)!;

        Assert.Equal(january, Hours(zone.OffsetAt(new DateTime(2024, 1, 15).Ticks)));
        Assert.Equal(july, Hours(zone.OffsetAt(new DateTime(2024, 7, 15).Ticks)));
    }

    [Theory]
    [InlineData("Mars")]
    [InlineData("")]
    [InlineData("+15:00")]
    public void Another_name_is_no_zone(string name) => Assert.Null(ClockZone.Find(name));

    [Fact]
    public void A_repeated_hour_is_the_nearer_one_and_a_skipped_one_keeps_the_old_offset()
    {
        var berlin = ClockZone.Find("Europe/Berlin")!;
        long repeated = new DateTime(2024, 10, 27, 2, 30, 0).Ticks;
        long skipped = new DateTime(2024, 3, 31, 2, 30, 0).Ticks;

        Assert.Equal(2, Hours(berlin.OffsetOf(repeated, near: new DateTime(2024, 10, 27, 0, 29, 0).Ticks)));
        Assert.Equal(1, Hours(berlin.OffsetOf(repeated, near: new DateTime(2024, 10, 27, 1, 29, 0).Ticks)));
        Assert.Equal(1, Hours(berlin.OffsetOf(skipped, near: skipped)));
    }

    private static double Hours(long ticks) => TimeSpan.FromTicks(ticks).TotalHours;
}
