#include "mac/link/mac_spec.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/suggest.h"
#include "core/trace/tables_traffic.h"
#include "mac/link/code_spec.h"

#define KEY(member, kind) RS_PARAM(rs_mac_spec, member, kind)
#define TIME(member) KEY(member, REAL), .unit = RS_UNIT_TIME, .max = RS_MAX_DELAY_S
#define POWER(member) KEY(member, REAL), .unit = RS_UNIT_POWER, .min = 0, .max = 1e9

const rs_param rs_mac_params[] = {
    {KEY(fec, CHOICE), .fallback = "none", .choices = RS_FEC_NAMES, .help = "channel code"},
    {KEY(decisions, CHOICE), .choices = "hard|soft",
     .help = "what the decoder takes; hard unless the code is ldpc"},
    {KEY(code_rate, CHOICE), .fallback = "1/2", .choices = RS_CONV_RATE_NAMES,
     .help = "rate of the convolutional code, after puncturing"},
    {KEY(code, ANY), .help = "the LDPC code: ccsds-128 (the default), -256, -512, or alist(file)"},
    {KEY(iterations, INT), .fallback = "64", .min = 1, .max = 10000,
     .help = "the most passes of the LDPC decoder"},
    {KEY(word_bits, INT), .fallback = "auto", .choices = "auto", .min = 1, .max = RS_MAX_FRAME_BITS,
     .help = "data bits in a code word, where there is no flow"},
    {KEY(interleave, BOOL), .fallback = "true", .help = "shuffle a coded frame's symbols"},
    {KEY(crc_bits, INT), .fallback = "32", .min = 0, .max = 32, .help = "bits of CRC-32 to send"},
    {KEY(arq, CHOICE), .fallback = "none", .choices = "none|stop-and-wait|selective-repeat",
     .help = "retransmission"},
    {KEY(retries, INT), .fallback = "7", .min = 0, .max = 1000000,
     .help = "retransmissions before a packet is dropped"},
    {KEY(window, INT), .fallback = "256", .min = 1, .max = RS_MAX_ARQ_WINDOW,
     .help = "packets that selective repeat may have outstanding"},
    {TIME(timeout), .fallback = "auto", .choices = "auto",
     .help = "wait for an acknowledgement, from the start of a packet's last PHY frame"},
    {KEY(return_path, CHOICE), .choices = "in-band|error-free",
     .help = "how acknowledgements travel"},
    {KEY(access, CHOICE), .fallback = "scheduled",
     .choices = "scheduled|pipelined|tdma|aloha|slotted-aloha|csma", .help = "channel access"},
    {KEY(reuse_threshold_db, REAL), .fallback = "-10", .unit = RS_UNIT_DECIBEL,
     .min = -RS_MAX_LEVEL_DB, .max = RS_MAX_LEVEL_DB,
     .help = "mean SNR at another group's node below which the two need not take turns"},
    {TIME(guard), .fallback = "0", .help = "silence added to the guard time that the delays need"},
    {TIME(slot), .fallback = "auto", .choices = "auto", .min = 1e-12,
     .help = "length of a slot under tdma and slotted-aloha"},
    {KEY(persistence, REAL), .fallback = "1", .min = 1e-4, .max = 1,
     .help = "chance that slotted-aloha takes a slot"},
    {KEY(backoff, REAL), .fallback = "4", .min = 0.01, .max = 10000,
     .help = "longest first random wait, in frames"},
    {TIME(sense_time), .fallback = "32 samples", .min = 1e-12,
     .help = "time over which csma averages the power that it hears"},
    {KEY(sense_threshold_db, REAL), .fallback = "3", .unit = RS_UNIT_DECIBEL, .min = 0.1,
     .max = RS_MAX_LEVEL_DB, .help = "power over the noise at which csma finds the channel busy"},
    {POWER(transmit_power), .help = "radiated at nominal power, where no link budget says"},
    {KEY(efficiency, REAL), .fallback = "1", .min = 1e-9, .max = 1,
     .help = "radiated over consumed power while sending"},
    {POWER(listen_power), .fallback = "0", .help = "consumed while listening"},
    {POWER(idle_power), .fallback = "0", .help = "consumed while neither sending nor listening"},
    {0},
};

const rs_param rs_mac_group_param[] = {
    {.name = "group", .type = RS_PARAM_TEXT, .help = "the one group that these keys are for"},
    {0},
};

static rs_status read_keys(const rs_reader *reader, const rs_value *table, rs_mac_spec *mac,
                           const char **group)
{
    const rs_binding bindings[] = {{rs_mac_params, mac}, {rs_mac_group_param, group}};
    RS_TRY(rs_params_read(reader, table, "mac", 0, bindings, RS_COUNT(bindings)));
    if (mac->crc_bits % 8 != 0)
        return RS_FAIL_AT(reader->err, rs_value_field(table, "crc_bits"),
                          "mac: crc_bits is %d; expected 0, 8, 16, 24 or 32", mac->crc_bits);
    if (mac->sense_time * reader->sample_rate > RS_MAX_SENSE_SAMPLES)
        return RS_FAIL_AT(reader->err, table,
                          "mac: sense_time is %g s; expected at most %d samples", mac->sense_time,
                          RS_MAX_SENSE_SAMPLES);
    return RS_OK;
}

static rs_status find_group(const rs_network *network, const rs_value *name, size_t *group,
                            rs_error *err)
{
    for (*group = 0; *group < network->group_count; ++*group)
        if (strcmp(network->groups[*group].name, name->text) == 0)
            return RS_OK;
    rs_suggestion suggestion = {.typed = name->text, .nearest = NULL};
    for (size_t g = 0; g < network->group_count; g++)
        rs_suggest(&suggestion, network->groups[g].name);
    return RS_FAIL_AT(err, name, "mac: there is no group '%s'; the nearest name is '%s'",
                      name->text, suggestion.nearest);
}

/* Adds a declaration's keys to those for all groups, or to own[g] if it names group g. */
static rs_status gather(const rs_network *network, const rs_value *declared, rs_value *for_all,
                        rs_value **own, const rs_reader *reader)
{
    rs_mac_spec mac;
    const char *name;
    RS_TRY(read_keys(reader, declared, &mac, &name));
    rs_value *gathered = for_all;
    if (name) {
        size_t g;
        RS_TRY(find_group(network, rs_value_field(declared, "group"), &g, reader->err));
        if (!own[g] && (own[g] = RS_NEW(reader->arena, rs_value, 1)))
            *own[g] = *for_all;
        if (!(gathered = own[g]))
            return RS_OUT_OF_MEMORY(reader->err);
    }
    gathered->place = declared->place;
    /* A group with a code of its own does not inherit the keys of another code. */
    if (name && rs_value_field(declared, "fec") && rs_value_field(gathered, "fec"))
        RS_TRY(rs_code_keys_drop(gathered, mac.fec, reader));
    for (size_t i = 0; i < declared->field_count; i++) {
        const rs_value *field = &declared->fields[i];
        if (field->type != RS_VALUE_NIL)
            RS_TRY(rs_value_set(gathered, field->key, field, reader->arena, reader->err));
    }
    return RS_OK;
}

static rs_status settle(const rs_value *gathered, rs_mac_spec *mac, bool has_flows,
                        rs_ldpc *named_codes[], const rs_reader *reader)
{
    const char *name;
    RS_TRY(read_keys(reader, gathered, mac, &name));
    mac->declared = gathered;
    mac->reverse = -1;
    RS_TRY(rs_code_settle(mac, has_flows, named_codes, reader));
    if (mac->arq == RS_ARQ_STOP_AND_WAIT)
        mac->window = 1;
    return RS_OK;
}

static rs_status read_specs(const rs_network *network, const rs_value_list *macs, bool has_flows,
                            const rs_reader *reader, rs_mac_spec **specs)
{
    rs_ldpc *named_codes[RS_CCSDS_512 + 1] = {0};
    *specs = RS_NEW(reader->arena, rs_mac_spec, network->group_count);
    rs_value *for_all = RS_NEW(reader->arena, rs_value, 1);
    rs_value **own = RS_NEW(reader->arena, rs_value *, network->group_count);
    if (!*specs || !for_all || !own)
        return RS_OUT_OF_MEMORY(reader->err);
    *for_all = (rs_value){RS_VALUE_TABLE, .place = network->groups[0].declared->place};
    for (int named = 0; named <= 1; named++)
        for (size_t i = 0; i < macs->count; i++)
            if ((rs_value_field(macs->values[i], "group") != NULL) == named)
                RS_TRY(gather(network, macs->values[i], for_all, own, reader));
    const rs_mac_spec *common = NULL; /* of the groups with no keys of their own */
    for (size_t g = 0; g < network->group_count; g++) {
        rs_mac_spec *mac = &(*specs)[g];
        if (common && !own[g])
            *mac = *common;
        else
            RS_TRY(settle(own[g] ? own[g] : for_all, mac, has_flows, named_codes, reader));
        common = own[g] ? common : mac;
    }
    return RS_OK;
}

static bool may_answer_in_band(const rs_traffic *traffic, size_t g)
{
    const rs_mac_spec *mac = &traffic->macs[g];
    return traffic->network->groups[g].wiring.one_way && mac->arq != RS_ARQ_NONE &&
           traffic->macs[g].reverse < 0 && (mac->return_path != RS_RETURN_ERROR_FREE);
}

/* Pairs a one-way group with the first free one in the opposite direction that has the same ARQ. */
static void find_reverse(rs_traffic *traffic, size_t g)
{
    const rs_network *network = traffic->network;
    const rs_mac_spec *mac = &traffic->macs[g];
    const rs_node_spec *receiver = &network->nodes[network->groups[g].nodes[RS_B]];
    for (size_t i = 0; i < receiver->membership_count && may_answer_in_band(traffic, g); i++) {
        const size_t other = (size_t)receiver->memberships[i].group;
        const rs_mac_spec *theirs = &traffic->macs[other];
        if (receiver->memberships[i].member == RS_A &&
            network->groups[other].nodes[RS_B] == network->groups[g].nodes[RS_A] &&
            may_answer_in_band(traffic, other) && theirs->arq == mac->arq &&
            theirs->window == mac->window) {
            traffic->macs[g].reverse = (int)other;
            traffic->macs[other].reverse = (int)g;
        }
    }
}

static rs_status find_return_path(rs_traffic *traffic, size_t g, rs_error *err)
{
    const rs_group_spec *group = &traffic->network->groups[g];
    rs_mac_spec *mac = &traffic->macs[g];
    find_reverse(traffic, g);
    const bool has_way_back = !group->wiring.one_way || traffic->macs[g].reverse >= 0;
    const rs_value *path = rs_value_field(mac->declared, "return_path");
    if (!path)
        mac->return_path = has_way_back ? RS_RETURN_IN_BAND : RS_RETURN_ERROR_FREE;
    else if (!has_way_back && rs_acks_in_band(mac))
        return RS_FAIL_AT(err, path,
                          "mac: the scheme of group '%s' is one-way, so acknowledgements cannot "
                          "travel in-band; add a group the other way with the same arq and window, "
                          "or use return_path = \"error-free\"",
                          group->name);
    return RS_OK;
}

rs_status rs_macs_read(rs_traffic *traffic, const rs_value_list *macs, const rs_reader *reader)
{
    RS_TRY(read_specs(traffic->network, macs, true, reader, &traffic->macs));
    for (size_t g = 0; g < traffic->network->group_count; g++)
        RS_TRY(find_return_path(traffic, g, reader->err));
    return RS_OK;
}

rs_status rs_macs_read_codes(const rs_network *network, const rs_value_list *macs,
                             const rs_reader *reader, rs_mac_spec **specs)
{
    for (size_t i = 0; i < macs->count; i++)
        if (macs->values[i]->field_count == 0)
            return RS_FAIL_AT(reader->err, macs->values[i],
                              "mac { } acts on packets, and there is no flow { }");
    return read_specs(network, macs, false, reader, specs);
}

enum { WORD_BYTES = 32 };

/* A key's value, as a script would give it. */
static const char *word_for(const rs_mac_spec *mac, const char *key, char word[WORD_BYTES])
{
    const rs_param *param = rs_mac_params;
    while (strcmp(param->name, key) != 0)
        param++;
    rs_param_show(param, mac, word, WORD_BYTES);
    return word;
}

#define WORD(key) word_for(mac, (key), (char[WORD_BYTES]){0})

void rs_mac_describe(const rs_mac_spec *mac, size_t group, rs_recorder *recorder)
{
    char code[48] = "";
    if (mac->fec == RS_FEC_CONV)
        snprintf(code, sizeof code, "rate %s", WORD("code_rate"));
    else if (mac->fec == RS_FEC_RS)
        snprintf(code, sizeof code, "(255, 223)");
    else if (mac->fec == RS_FEC_LDPC)
        snprintf(code, sizeof code, "(%zu, %zu)", rs_ldpc_length(mac->coding.ldpc),
                 rs_ldpc_data_bits(mac->coding.ldpc));
    RS_RECORD(recorder, RS_TABLE_MAC, {.i = (int64_t)group}, {.t = WORD("fec")}, {.t = WORD("arq")},
              {.t = WORD("access")}, {.t = mac->arq == RS_ARQ_NONE ? "none" : WORD("return_path")},
              {.r = mac->transmit_power}, {.r = mac->efficiency}, {.r = mac->listen_power},
              {.r = mac->idle_power}, {.t = WORD("decisions")}, {.t = code});
}
