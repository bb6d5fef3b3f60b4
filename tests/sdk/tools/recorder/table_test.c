/* `tactus play` and `tactus export`. The bytes are worked out from IEEE 1516.2. */
#include "tools/recorder/studio.h"

#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(table);

#define SHOP source_path("tests/sdk/tools/recorder/shop.xml")

static void play_and_record(const char *table, const char *recording)
{
    write_federation("until: 10\nfederates: [{name: '=feed', command: build/tactus play %s}]\n",
                     table);
    TACTUS(0, "run", "f.yaml", "--record", recording);
}

Test(table, played_values_are_encoded_and_come_back_from_an_export_with_no_formula)
{
    write_file("in.csv", "time,class,item,price,urgent,Order.sender,blob,user_tag\n"
                         "2.5,Order,=1+1,-1.5,true,-2,hex:00ff,a\n"
                         "1,Order,é,,,,0x01,\n"
                         "3,Order,\"@x;y,\"\"z\"\"\",hex:01,,,hex:,\n"
                         "3,Order,',,,,,\n"
                         "4,Order,''q,,,,,\n"
                         "4,Order,\"\t+1\",,,,,\n"
                         "4,Order,'hex:00,,,,,\n"
                         "4,Order,-1+cmd,,,,,\n"
                         "5,Bell,,,,,,\n"
                         "11,Bell,,,,,,\n");
    play_and_record("in.csv", "run.db");
    EXPECT_PART(errors, "with 9 of 10 rows sent");
    EXPECT_TEXT(sql("run.db", "SELECT group_concat(hex(value), ' ') FROM event_values "
                              "JOIN events ON id = event WHERE time < 3"),
                "0000000100E9 01 00000004003D0031002B0031 BFF8000000000000 00000001 FFFE 00FF");
    TACTUS(0, "export", "run.db", "-o", "out.csv");
    char *text = read_text("out.csv");
    EXPECT_TEXT(text,
                "time,step,order,sender,kind,class,object,user_tag,item,blob,price,urgent,"
                "Order.sender\n"
                "1,0,timestamp,'=feed,interaction,Order,,,é,hex:01,,,\n"
                "2.5,0,timestamp,'=feed,interaction,Order,,hex:61,'=1+1,hex:00ff,-1.5,true,-2\n"
                "3,0,timestamp,'=feed,interaction,Order,,,\"'@x;y,\"\"z\"\"\",hex:,hex:01,,\n"
                "3,0,timestamp,'=feed,interaction,Order,,,',,,,\n"
                "4,0,timestamp,'=feed,interaction,Order,,,''q,,,,\n"
                "4,0,timestamp,'=feed,interaction,Order,,,\"'\t+1\",,,,\n"
                "4,0,timestamp,'=feed,interaction,Order,,,'hex:00,,,,\n"
                "4,0,timestamp,'=feed,interaction,Order,,,'-1+cmd,,,,\n"
                "5,,receive,'=feed,interaction,Bell,,,,,,,\n");
    play_and_record("out.csv", "again.db");
    TACTUS(0, "diff", "run.db", "again.db");
    EXPECT_TEXT(output, "No difference in 9 registrations and messages.\n");
    free(text);
}

SCENARIO(table, rows_arrive_at_their_times)
{
    write_file("in.csv", "time,interaction,data\n2,Stamped,hex:01\n1,Stamped,\n3,Plain,\n");
    OPEN_STAGE("test", "feed");
    START_TACTUS("play", "in.csv", "--name", "feed", "--json");
    join(BOTH, T(0));
    advance(T(1));
    advance(T(2.5));
    EXPECT_TEXT(take_log(), "1 from feed; grant 1; 2 from feed; grant 2.5");
    advance(T(4));
    EXPECT_TEXT(take_log(), "plain from feed; grant 4");
    expect_exit(0);
    expect_json(output, "{'sent': 3, 'past_the_end': 0}");
}

Test(table, play_goes_on_from_a_save_of_the_same_table)
{
    write_file("in.csv", "time,class,item\n1,Order,a\n4,Order,b\n4,Bell,\n8,Order,c\n8,Bell,\n");
    write_federation("until: 10\nfederates: [{name: feed, command: build/tactus play in.csv}]\n");
    TACTUS(0, "run", "f.yaml", "--save-at", "2");
    TACTUS(0, "run", "f.yaml", "--restore", "2", "--save-at", "5", "--until", "6", "--record",
           "middle.db");
    EXPECT_PART(errors, "with 3 of 5 rows sent");
    TACTUS(0, "export", "middle.db"); /* the order at 4 was in the save already */
    EXPECT_TEXT(output, "time,step,order,sender,kind,class,object,user_tag\n"
                        "4,,receive,feed,interaction,Bell,,\n");
    TACTUS(0, "run", "f.yaml", "--restore", "5", "--record", "end.db");
    TACTUS(0, "export", "end.db");
    EXPECT_TEXT(output, "time,step,order,sender,kind,class,object,user_tag,item\n"
                        "8,0,timestamp,feed,interaction,Order,,,c\n"
                        "8,,receive,feed,interaction,Bell,,,\n");
    write_file("in.csv", "time,class,item\n1,Order,a\n4,Order,b\n4,Bell,\n8,Order,d\n8,Bell,\n");
    TACTUS(1, "run", "f.yaml", "--restore", "5");
    EXPECT_PART(errors, "the save is of another table");
}

Test(table, table_as_a_spreadsheet_saves_it_reads_the_same)
{
    write_file("in.csv", "\xef\xbb\xbfOrders\r\n\r\nTIME;Class;Item;PRICE;Urgent\r\n"
                         "1,5;order; 1,5 ;2,25;TRUE\r\n;;;;\r\n");
    TACTUS(0, "play", "in.csv", "--check", "--fom", SHOP);
    EXPECT_TEXT(output, "interaction Order at 1.5, item = 1,5, price = 2.25, urgent = true\n");
    write_file("in.csv", "time,price\n1,2\n");
    TACTUS(0, "play", "in.csv", "--check", "--fom", SHOP, "--class", "Order", "--json");
    expect_json(output, "{'time': 1, 'class': 'Order', 'values': {'price': 2.0}}");
}

Test(table, numpy_header_with_units_reads_the_same)
{
    write_file("in.csv", "# Time (s),price [EUR]\n1.500000e+00,2.250000e+00\n# end\n");
    TACTUS(0, "play", "in.csv", "--check", "--fom", SHOP, "--class", "Order");
    EXPECT_TEXT(output, "interaction Order at 1.5, price = 2.25\n");
}

Test(table, cell_that_says_time_is_no_header)
{
    write_file("in.csv", "time,sender,kind,class,object,item\n,time,register,Shelf,a,\n"
                         ",time,register,Shelf,b,\n,time,register,Shelf,c,\n1,,,Order,,a;time;b\n");
    TACTUS(0, "play", "in.csv", "--check", "--fom", SHOP);
    EXPECT_TEXT(output, "interaction Order at 1, item = a;time;b\n");
}

Test(table, carriage_returns_in_a_text_come_back_from_an_export)
{
    write_file("in.csv", "time,class,item\n1,Order,hex:00000006000d0061000d000a000a000d\n");
    play_and_record("in.csv", "run.db");
    TACTUS(0, "export", "run.db", "-o", "out.csv");
    char *text = read_text("out.csv");
    EXPECT_PART(text, "\"'\ra\r\n\n\r\"");
    play_and_record("out.csv", "again.db");
    TACTUS(0, "diff", "run.db", "again.db");
    free(text);
}

Test(table, endless_huge_or_wide_file_is_refused_with_the_limit)
{
    TACTUS(2, "play", "/dev/zero", "--check", "--fom", SHOP);
    EXPECT_PART(errors, "/dev/zero:1: holds a zero byte");
    write_file("in.csv", "time,class\n");
    EXPECT(truncate("in.csv", (1 << 30) + 1) == 0);
    TACTUS(2, "play", "in.csv", "--check", "--fom", SHOP);
    EXPECT_PART(errors, "in.csv: is larger than the limit of 1073741824 bytes");
    child_start(&tactus,
                WORDS("sh", "-c", "yes | build/tactus play /dev/stdin --check --fom \"$0\"", SHOP),
                NULL);
    expect_exit(2);
    EXPECT_PART(errors, "the limit of 268435456 bytes for a pipe");
    for (int columns = 32768; columns <= 32769; columns++) {
        FILE *file = fopen("in.csv", "we");
        EXPECT(file);
        fputs("time,class", file);
        for (int i = 2; i < columns; i++)
            fprintf(file, ",c%d", i);
        fclose(file);
        TACTUS(columns == 32768 ? 0 : 2, "play", "in.csv", "--check", "--fom", SHOP);
    }
    EXPECT_PART(errors, "in.csv:1: the row has more than the limit of 32768 columns");
}

Test(table, replay_has_the_resolution_of_the_recorded_run)
{
    write_file("in.csv", "time,class\n1,Order\n");
    write_federation(
        "resolution: 0.1\nfederates: [{name: feed, command: build/tactus play in.csv}]\n");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    start_replay("run.db", "--wait-for", "viewer");
    setenv("TACTUS_NAME", "viewer", 1);
    join_bare(CONSTRAINED, tactus_no_time());
    advance(T(0.32));
    EXPECT_TEXT(take_log(), "grant 0.3");
    leave();
    expect_exit(0);
}

Test(table, mistake_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        {"when,class\n1,Order\n", "in.csv:1: there is no header"},
        {"time,item\n1,a\n", "in.csv:1: there is no column \"class\""},
        {"time,class,item,item\n", "in.csv:1: the column \"item\" is there twice"},
        {"time,class\n1,Order\n-1,Order\n", "in.csv:3: the time \"-1\" is not a number"},
        {"time,class\n1,Ordre\n", "in.csv:2: "},
        {"time,class\n1,\n", "in.csv:2: the row names no class"},
        {"time,class,prize\n1,Order,2\n", "prize"},
        {"time,class,item\n1,Bell,a\n", "item"},
        {"time,class,price\n1,Order,cheap\n", "in.csv:2: price: "},
        {"time,class,price\n1,Order,\"1,234\"\n", "in.csv:2: \"1,234\" is ambiguous"},
        {"time,class,blob\n1,Order,12\n", "the FOM gives it no data type"},
        {"time,class,blob\n1,Order,hex:123\n", "in.csv:2: blob: \"hex:123\" is not bytes"},
        {"time,class,sender\n1,Order,3\n", "name it \"Order.sender\""},
        {"time,class\n1,Order,7\n", "in.csv:2: \"7\" is in column 3, which has no name"},
        {"time [ms],class\n1,Order\n", "in.csv:1: \"time [ms]\" is not in seconds"},
        {"time,class,price,Price [EUR]\n1,Order,1,2\n",
         "in.csv:2: the column \"Price [EUR]\" gives"},
        {"time,class,item,price\n1,Order,\"2,5\",\"1,234\"\n", "in.csv:2: \"1,234\" is ambiguous"},
        {"time,class,item\n1,Order,caf\xe9\n", "save it as UTF-8"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("in.csv", cases[i][0]);
        TACTUS(2, "play", "in.csv", "--check", "--fom", SHOP);
        EXPECT_PART(errors, cases[i][1]);
        EXPECT_TEXT(output, "");
    }
}

Test(table, nothing_is_sent_from_a_table_with_a_mistake)
{
    write_file("in.csv", "time,class\n1,Bell\n1.5,Bell\n");
    write_federation(
        "time_type: int64\nfederates: [{name: feed, command: build/tactus play in.csv}]\n");
    TACTUS(1, "run", "f.yaml", "--record", "run.db");
    EXPECT_PART(errors, "in.csv:3: the time 1.5 ");
    EXPECT_TEXT(sql("run.db", "SELECT count(*) FROM events WHERE kind = 'interaction'"), "0");
}

Test(table, int64_times_stay_exact)
{
    write_file("in.csv", "time,class\n9007199254740993,Order\n");
    write_federation(
        "time_type: int64\nfederates: [{name: feed, command: build/tactus play in.csv}]\n");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    TACTUS(0, "export", "run.db", "--json");
    expect_json(output, "{'time': 9007199254740993, 'step': 0, 'sender': 'feed'}");
}
