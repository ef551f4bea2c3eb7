# What ns-2.35's classes have beyond the attribute tables; classes.tcl explains the keys.
# scripts/ns2-stock.tcl writes this file.
nstcl::stock Simulator defaults {
    AgentTrace_ ON EotTrace_ OFF IMEPFlag_ {} MacTrace_ OFF McastAddr_ 0x40000000
    McastBaseAddr_ 0x40000000 MovementTrace_ OFF PhyTrace_ OFF RouterTrace_ OFF TaggedTrace_ OFF
    WirelessNewTrace_ 0 addressType_ {} mobile_ip_ 0 nix-routing 0 node_factory_ Node nsv1flag 0
    propInstCreated_ 0 routingAgent_ {} rtAgentFunction_ {} useasim_ 1
}
nstcl::stock Node defaults {
    DIFFUSION_APP_PORT 254 module_list_ { Base } multiPath_ 0 nn_ 0 rtagent_port_ 255
}
nstcl::stock Node/MobileNode defaults {
    DECAP_PORT 1 REGAGENT_PORT 0 X_ 0 Y_ 0 Z_ 0 bandwidth_ 0 delay_ 0 position_update_interval_ 0
    speed_ 0
}
nstcl::stock Link defaults {
    nl_ 0
}
nstcl::stock SimpleLink parent Link without cost_
nstcl::stock DelayLink defaults {
    avoidReordering_ false bandwidth_ 1.5Mb debug_ false delay_ 100ms
}
nstcl::stock Trace defaults {
    callback_ 0 debug_ false dst_ -1 show_sctphdr_ 0 show_tcphdr_ 0 src_ -1
}
nstcl::stock Trace/Var
nstcl::stock Timer
nstcl::stock Integrator defaults {
    lastx_ 0.0 lasty_ 0.0 sum_ 0.0
}
nstcl::stock Samples
nstcl::stock Queue defaults {
    ackfromfront_ false acksfirst_ false blocked_ false debug_ false interleave_ false limit_ 50
    unblock_on_resume_ true util_check_intv_ 0.2 util_records_ 5 util_weight_ 0.8
}
nstcl::stock Queue/DropTail defaults {
    summarystats_ false
}
nstcl::stock Queue/DropTail/PriQueue defaults {
    Prefer_Routing_Protocols 1
}
nstcl::stock Queue/RED defaults {
    adaptive_ 0 ave_ 0.0 doubleq_ false dqthresh_ 50 drop_tail_ true feng_adaptive_ 0
    maxthresh_queue_ 50 prob1_ 0.0 summarystats_ false thresh_queue_ 50
}
nstcl::stock Queue/DRR defaults {
    mask_ 0
}
nstcl::stock Queue/SFQ
nstcl::stock Queue/FQ defaults {
    secsPerByte_ 0
}
nstcl::stock QueueMonitor without {epdrops_ ebdrops_ flowid_ src_ dst_} defaults {
    SeqnoBinSize_ 10 binsPerSec_ 100 estRate_ 0 estimate_rate_ 0 k_ 0.1 keepRTTstats_ 0
    keepSeqnoStats_ 0 maxRTT_ 5 maxSeqno_ 1000 prevTime_ 0 qs_bytes_ 0 qs_drops_ 0 qs_pkts_ 0
    startTime_ 0
}
nstcl::stock QueueMonitor/ED defaults {
    ebdrops_ 0 epdrops_ 0 mon_ebdrops_ 0 mon_epdrops_ 0
}
nstcl::stock QueueMonitor/ED/Flow defaults {
    dst_ -1 flowid_ -1 src_ -1
}
nstcl::stock QueueMonitor/ED/Flowmon defaults {
    enable_drop_ true enable_edrop_ true enable_in_ true enable_mon_edrop_ true enable_out_ true
}
nstcl::stock Agent defaults {
    agent_addr_ -1 agent_port_ -1 class_ 0 debug_ false dst_addr_ -1 dst_port_ -1 fid_ 0 flags_ 0
    prio_ 0 ttl_ 32
}
nstcl::stock Agent/UDP
nstcl::stock Agent/Null defaults {
    dport_ 0 sport_ 0
}
nstcl::stock Agent/LossMonitor
nstcl::stock Agent/Ping
nstcl::stock Agent/CBR parent Agent/UDP defaults {
    dport_ 0 sport_ 0
}
nstcl::stock Agent/CBR/UDP parent Agent/UDP
nstcl::stock Agent/TCP defaults {
    CoarseTimer_ 0 EnblRTTCtr_ 0 LimTransmitFix_ false QOption_ 0 T_RTTVAR_BITS 2 T_SRTT_BITS 3
    aggressive_maxburst_ 1 awnd_ 0 bugFix_ack_ false bugFix_ts_ false bugfix_ss_ 1
    control_increase_ 0 cwnd_range_ 0 ecn_ 0 eln_ 0 eln_rxmit_thresh_ 1 exitFastRetrans_ true
    frto_enabled_ 0 high_decrease_ 0.1 high_p_ 0.0000001 high_window_ 83000 increase_num_ 1.0
    k_parameter_ 0.0 l_parameter_ 1.0 lessCareful_ false low_window_ 38 max_connects_ -1
    max_ssthresh_ 0 nam_tracevar_ false noFastRetrans_ false numdupacksFrac_ -1 oldCode_ false
    old_ecn_ 0 partial_ack_ false print_request_ false qs_enabled_ false qs_request_mode_ 1
    qs_rtt_ 50 qs_thresh_ 4 rate_request_ 0 restart_bugfix_ true rttvar_exp_ 2 rttvar_init_ 12
    rtxcur_init_ 3.0 sfrto_enabled_ 0 singledup_ 1 spurious_response_ 1 srtt_init_ 0
    tcp_qs_recovery_ true trace_all_oneline_ false ts_resetRTO_ false updated_rttvar_ true
    windowConstant_ 4 windowOption_ 1 windowThresh_ 0.002
}
nstcl::stock Agent/TCP/Reno
nstcl::stock Agent/TCP/Newreno defaults {
    exit_recovery_fix_ 0 newreno_changes1_ 1 newreno_changes_ 0 partial_window_deflation_ 1
}
nstcl::stock Agent/TCP/Sack1
nstcl::stock Agent/TCP/Fack
nstcl::stock Agent/TCP/Vegas
nstcl::stock Agent/TCPSink without interval_ defaults {
    dport_ 0 ecn_syn_ false generateDSacks_ false qs_enabled_ false sport_ 0 ts_echo_rfc1323_ false
}
nstcl::stock Agent/TCPSink/DelAck defaults {
    interval_ 100ms
}
nstcl::stock Agent/TCPSink/Sack1
nstcl::stock Agent/TCPSink/Sack1/DelAck defaults {
    interval_ 100ms
}
nstcl::stock Agent/TCP/FullTcp defaults {
    close_on_empty_ false data_on_syn_ false debug_ false ecn_syn_ false ecn_syn_wait_ 0 iss_ 0
    pipectrl_ false signal_on_empty_ false ts_option_size_ 10
}
nstcl::stock Agent/TCP/FullTcp/Tahoe without reno_fastrecov_
nstcl::stock Agent/TCP/FullTcp/Newreno without open_cwnd_on_pack_
nstcl::stock Agent/TCP/FullTcp/Sack without {reno_fastrecov_ open_cwnd_on_pack_} defaults {
    sack_rtx_threshmode_ 1
}
nstcl::stock Agent/rtProto defaults {
    preference_ 200
}
nstcl::stock Agent/rtProto/DV defaults {
    UNREACHABLE -1 mid_ 0 preference_ 120
}
nstcl::stock Agent/rtProto/Direct defaults {
    preference_ 100
}
nstcl::stock Agent/rtProto/Static
nstcl::stock Agent/rtProto/Session parent Agent/rtProto
nstcl::stock Agent/rtProto/LS defaults {
    INFINITY 32 UNREACHABLE -1 preference_ 120
}
nstcl::stock Agent/rtProto/Manual
nstcl::stock Agent/AODV defaults {
    dport_ 0 sport_ 0
}
nstcl::stock Agent/AOMDV defaults {
    dport_ 0 sport_ 0
}
nstcl::stock Agent/DSDV defaults {
    be_random_ 1 dport_ 0 sport_ 0 trace_wst_ 0 use_mac_ 0 verbose_ 0
}
nstcl::stock Agent/OLSR defaults {
    mid_ival_ 5
}
nstcl::stock Agent/DumbAgent
nstcl::stock SRNodeNew parent Node/MobileNode
nstcl::stock Agent/DSRAgent defaults {
    dport_ 255 sport_ 255
}
nstcl::stock CMUPriQueue parent SplitObject defaults {
    debug_ false fw_logthresh_ 25 qlen_logthresh_ 10
}
nstcl::stock Application
nstcl::stock Application/FTP
nstcl::stock Application/Telnet parent Application defaults {
    interval_ 1.0
}
nstcl::stock Application/Traffic
nstcl::stock Application/Traffic/CBR defaults {
    random_ 0 rate_ 448Kb
}
nstcl::stock Application/Traffic/Exponential defaults {
    burst_time_ .5 idle_time_ .5 rate_ 64Kb
}
nstcl::stock Application/Traffic/Pareto parent Application/Traffic defaults {
    burst_time_ 500ms idle_time_ 500ms rate_ 64Kb
}
nstcl::stock Application/Traffic/Trace
nstcl::stock Tracefile
nstcl::stock Source/FTP parent Application defaults {
    maxpkts_ 268435456
}
nstcl::stock Source/Telnet parent Application/Telnet defaults {
    maxpkts_ 268435456
}
nstcl::stock Traffic/Expoo parent Application/Traffic/Exponential
nstcl::stock Traffic/Pareto parent Application/Traffic/Pareto
nstcl::stock Traffic/Trace parent Application/Traffic/Trace
nstcl::stock PackMimeHTTP
nstcl::stock ErrorModel defaults {
    bandwidth_ 2Mb debug_ false delay_ 0 delay_pkt_ false enable_ 1
}
nstcl::stock ErrorModel/Uniform
nstcl::stock ErrorModel/List
nstcl::stock ErrorModel/Periodic defaults {
    burstlen_ 0.0 default_drop_ 0 offset_ 0.0 period_ 1.0
}
nstcl::stock ErrorModel/TwoState
nstcl::stock ErrorModel/Expo parent ErrorModel/TwoState
nstcl::stock ErrorModel/TwoStateMarkov parent ErrorModel/Expo
nstcl::stock ErrorModel/MultiState defaults {
    curperiod_ 0.0 sttype_ pkt texpired_ 0
}
nstcl::stock ErrorModule defaults {
    debug_ false
}
nstcl::stock RNG
nstcl::stock RandomVariable
nstcl::stock RandomVariable/Constant defaults {
    val_ 1.0
}
nstcl::stock RandomVariable/Uniform defaults {
    max_ 1.0 min_ 0.0
}
nstcl::stock RandomVariable/Exponential defaults {
    avg_ 1.0
}
nstcl::stock RandomVariable/Pareto defaults {
    avg_ 1.0
}
nstcl::stock RandomVariable/ParetoII defaults {
    avg_ 10.0
}
nstcl::stock RandomVariable/Normal defaults {
    avg_ 0.0 std_ 1.0
}
nstcl::stock RandomVariable/LogNormal defaults {
    avg_ 1.0 std_ 1.0
}
nstcl::stock RandomVariable/Weibull defaults {
    scale_ 1.0 shape_ 1.0
}
nstcl::stock RandomVariable/HyperExponential defaults {
    avg_ 1.0 cov_ 4.0
}
nstcl::stock RandomVariable/Empirical defaults {
    interpolation_ 0 maxEntry_ 32
}
nstcl::stock RandomVariable/PackMimeHTTPFlowArrive
nstcl::stock RandomVariable/PackMimeHTTPFileSize
nstcl::stock RandomVariable/PackMimeHTTPXmit
nstcl::stock rtModel defaults {
    finishTime_ - rtq_ {} startTime_ 0.5
}
nstcl::stock rtModel/Deterministic defaults {
    downInterval_ 1.0 upInterval_ 2.0
}
nstcl::stock rtModel/Exponential parent rtModel defaults {
    downInterval_ 1.0 upInterval_ 10.0
}
nstcl::stock Topography
nstcl::stock God defaults {
    debug_ false
}
nstcl::stock Channel defaults {
    delay_ 4us
}
nstcl::stock Channel/WirelessChannel
nstcl::stock Phy defaults {
    debug_ false
}
nstcl::stock Phy/WirelessPhy borrowed {
    CSThresh_ Pt_ RXThresh_
} defaults {
    CPThresh_ 10.0 L_ 1.0 bandwidth_ 2e6 freq_ 914e+6
}
nstcl::stock Mac defaults {
    abstract_ false bandwidth_ 2Mb debug_ false delay_ 0us
}
nstcl::stock Mac/802_11 borrowed {
    BeaconInterval_ CWMax_ CWMin_ ChannelTime_ LongRetryLimit_ MaxChannelTime_ MinChannelTime_
    PLCPHeaderLength_ PreambleLength_ ProbeDelay_ RTSThreshold_ ShortRetryLimit_
} defaults {
    PLCPDataRate_ 1.0e6 SIFS_ 0.000010 ScanType_ PASSIVE SlotTime_ 0.000020 basicRate_ 1Mb
    bssId_ -1 bugFix_timer_ true cwmax_ 1024 cwmin_ 16 dataRate_ 1Mb debug_ false delay_ 64us
    difs_ 16us ifs_ 16us pifs_ 12us rtxAckLimit_ 1 rtxLimit_ 16 rtxRtsLimit_ 3 sifs_ 8us
    slotTime_ 16us
}
nstcl::stock Mac/Simple without bandwidth_ defaults {
    debug_ false fullduplex_mode_ 0
}
nstcl::stock Mac/Tdma without bandwidth_ defaults {
    max_node_num_ 64
}
nstcl::stock Agent/MessagePassing
nstcl::stock LL defaults {
    avoidReordering_ false bandwidth_ 0 debug_ false delay_ 25us macDA_ 0 mindelay_ 50us
}
nstcl::stock Node/SatNode defaults {
    dist_routing_ false
}
nstcl::stock Channel/Sat
nstcl::stock LL/Sat
nstcl::stock Phy/Sat
nstcl::stock Mac/Sat defaults {
    bandwidth_ 2Mb trace_collisions_ true trace_drops_ true
}
nstcl::stock Mac/Sat/UnslottedAloha defaults {
    mean_backoff_ 1s rtx_limit_ 3 send_timeout_ 270ms
}
nstcl::stock SatRouteObject defaults {
    data_driven_computation_ false metric_delay_ true wiredRouting_ false
}
nstcl::stock Position
nstcl::stock Position/Sat defaults {
    time_advance_ 0
}
nstcl::stock HandoffManager defaults {
    handoff_randomization_ false
}
nstcl::stock HandoffManager/Sat defaults {
    latitude_threshold_ 70 longitude_threshold_ 0 sat_handoff_int_ 10
}
nstcl::stock HandoffManager/Term defaults {
    elevation_mask_ 0 term_handoff_int_ 10
}
nstcl::stock LanNode defaults {
    address_ {} chanType_ Channel ifqLen_ {} ifqType_ Queue/DropTail llType_ LL macType_ Mac
    mactrace_ false phyType_ Phy/WiredPhy
}
nstcl::stock Mac/802_3 defaults {
    trace_ false
}
nstcl::stock Phy/WiredPhy defaults {
    bandwidth_ 10e6
}
nstcl::stock Antenna
nstcl::stock Antenna/OmniAntenna borrowed {
    X_ Y_
} defaults {
    Gr_ 1.0 Gt_ 1.0 Z_ 1.5
}
nstcl::stock Propagation
nstcl::stock Propagation/TwoRayGround
nstcl::stock Propagation/FreeSpace
nstcl::stock Propagation/Shadowing defaults {
    dist0_ 1.0 pathlossExp_ 2.0 seed_ 0 std_db_ 4.0
}
nstcl::stock AddrParams defaults {
    ALL_BITS_SET 0x7fffffff def_clusters 4 def_nodes 5 domain_num_ 1
}
nstcl::stock RouteLogic
nstcl::stock Agent/MIPBS defaults {
    mask_ 0x7fffffff shift_ 0
}
nstcl::stock Agent/MIPMH defaults {
    home_agent_ 0 mask_ 0x7fffffff shift_ 0
}
nstcl::stock MIPEncapsulator defaults {
    addr_ 0 debug_ false mask_ 0x7fffffff port_ 0 shift_ 0 ttl_ 32
}
nstcl::make_classes {
    ADC ADC/ACTO ADC/ACTP ADC/HB ADC/MS ADC/MSPK ADC/Param ARPTable AbsLanIface AbsLanNode
    AckReconsClass AckReconsControllerClass Address Agent/AbsTCP Agent/AbsTCP/RenoAck
    Agent/AbsTCP/RenoDelAck Agent/AbsTCP/TahoeAck Agent/AbsTCP/TahoeDelAck Agent/AbsTCPSink
    Agent/AbsTCPSink/DelAck Agent/AckReconsClass Agent/BayTcpApp Agent/BayTcpApp/FtpClient
    Agent/BayTcpApp/FtpServer Agent/CBR/RTP Agent/CBR/UDP/SA Agent/ConsRcvr Agent/CtrMcast
    Agent/CtrMcast/Decap Agent/CtrMcast/Encap Agent/DCCP Agent/DCCP/TCPlike Agent/DCCP/TFRC
    Agent/DSRProto Agent/Decapsulator Agent/Diff_Sink Agent/Diffusion Agent/Diffusion/ProbGradient
    Agent/Diffusion/RateGradient Agent/DiffusionApp Agent/DiffusionRouting Agent/Encapsulator
    Agent/Flooding Agent/GAF Agent/HttpInval Agent/IMEP Agent/IVS Agent/IVS/Receiver
    Agent/IVS/Source Agent/LDP Agent/LMS Agent/LMS/Receiver Agent/LMS/Sender Agent/LossMonitor/PLM
    Agent/MDART Agent/Mcast Agent/Mcast/Control Agent/Message Agent/OmniMcast
    Agent/PBC Agent/PGM Agent/PGM/Receiver Agent/PGM/Sender Agent/PUMA Agent/Pushback Agent/QSAgent
    Agent/RAP Agent/RTCP Agent/RTP Agent/SA Agent/SAack Agent/SCTP Agent/SCTP/CMT
    Agent/SCTP/HbAfterRto Agent/SCTP/MfrHbAfterRto Agent/SCTP/MfrTimestamp
    Agent/SCTP/MultipleFastRtx Agent/SCTP/Timestamp Agent/SRAgent Agent/SRM Agent/SRM/Adaptive
    Agent/SRM/Deterministic Agent/SRM/Fixed Agent/SRM/Probabilistic Agent/SRM/SSM Agent/SatRoute
    Agent/TCP/Asym Agent/TCP/BayFullTcp Agent/TCP/BayFullTcp/Newreno Agent/TCP/BayFullTcp/Sack
    Agent/TCP/BayFullTcp/Tahoe Agent/TCP/FS Agent/TCP/FullTcp/Newreno/XCP Agent/TCP/Int
    Agent/TCP/Linux Agent/TCP/Newreno/Asym Agent/TCP/Newreno/Asym/FS Agent/TCP/Newreno/FS
    Agent/TCP/RFC793edu Agent/TCP/Reno/Asym Agent/TCP/Reno/FS Agent/TCP/Reno/RBP Agent/TCP/Reno/XCP
    Agent/TCP/SackRH Agent/TCP/Session Agent/TCP/SimpleTcp Agent/TCP/Vegas/RBP Agent/TCPSink/Asym
    Agent/TCPSink/XCPSink Agent/TFRC Agent/TFRCSink Agent/TORA Agent/TP Agent/VatRcvr
    Agent/rtProto/Algorithmic Agent/rtProto/Dummy AllocAddr AllocAddrBits Application/DiffApp
    Application/DiffApp/GearReceiverApp Application/DiffApp/GearSenderApp
    Application/DiffApp/GeoRoutingFilter Application/DiffApp/GradientFilter
    Application/DiffApp/LogFilter Application/DiffApp/OnePhasePullFilter
    Application/DiffApp/PingReceiver Application/DiffApp/PingReceiver/OPP
    Application/DiffApp/PingReceiver/TPP Application/DiffApp/PingSender
    Application/DiffApp/PingSender/OPP Application/DiffApp/PingSender/TPP
    Application/DiffApp/PushReceiver Application/DiffApp/PushSender Application/DiffApp/RmstFilter
    Application/DiffApp/RmstSink Application/DiffApp/RmstSource
    Application/DiffApp/SourceRouteFilter Application/DiffApp/TagFilter Application/MediaApp
    Application/MediaApp/QA Application/PackMimeHTTP Application/PackMimeHTTP/Client
    Application/PackMimeHTTP/Server Application/SctpApp1 Application/TcpApp
    Application/TcpApp/HttpInval Application/Tmix Application/Traffic/CBR_PP
    Application/Traffic/PackMimeOpenLoop Application/Traffic/RealAudio Application/Worm
    Application/Worm/An Application/Worm/Dnh Asim BST BaseTrace BaseTrace/Event BiConnector
    CBQClass CBQLink CMUTrace CMUTrace/Drop CMUTrace/EOT CMUTrace/Recv CMUTrace/Send CacheTimer
    Channel/NoDup Classifier Classifier/Addr Classifier/Addr/MIPDecapsulator Classifier/Addr/MPLS
    Classifier/Addr/Reserve Classifier/DelayBox Classifier/Hash Classifier/Hash/Dest
    Classifier/Hash/Dest/Bcast Classifier/Hash/Fid Classifier/Hash/Fid/FQ Classifier/Hash/SrcDest
    Classifier/Hash/SrcDestFid Classifier/Hier Classifier/Lms Classifier/Mac Classifier/MultiPath
    Classifier/Multicast Classifier/Multicast/BST Classifier/Multicast/Replicator
    Classifier/Multicast/Replicator/BST Classifier/Nix Classifier/Pgm Classifier/Port
    Classifier/Port/Reserve Classifier/QS Classifier/Replicator Classifier/Replicator/Demuxer
    Classifier/SR Classifier/Tmix_DelayBox Classifier/Virtual ConnTimer Connector Connector/AddSR
    Connector/LinkHead Connector/LinkHead/Sat Connector/RoutingHelper CtrMcast CtrMcastComp
    CtrRPComp DM DelayModel Delayer DropTargetAgent DynamicLink EnergyModel
    ErrorModel/ComplexTwoStateMarkov ErrorModel/Empirical ErrorModel/Trace ErrorModel/Trace/Mroute
    Est Est/ExpAvg Est/Null Est/PointSample Est/TimeWindow FECModel FQLink FSM FSM/RenoAck
    FSM/RenoDelAck FSM/TahoeAck FSM/TahoeDelAck Filter Filter/Field Filter/MultiField GAFPartner
    GridKeeper HTTP HTTPCache HackLossyLink HierNode Http Http/Cache Http/Cache/Inval
    Http/Cache/Inval/Mcast Http/Cache/Inval/Mcast/Perc Http/Cache/Media Http/Cache/TTL
    Http/Cache/TTL/Omniscient Http/Cache/TTL/Plain Http/Client Http/Client/Compound
    Http/Client/Media Http/Server Http/Server/Compound Http/Server/Inval Http/Server/Inval/MYuc
    Http/Server/Inval/Ucast Http/Server/Inval/Yuc Http/Server/Media Http/Server/epa Import
    InitObject IntServLink LL/LLSnoop LL/Sat/HDLC LMSErrorModel LanIface LanRouter Layer Layer/ns
    LossTrace MMG MMG/ns Mac/802_11Ext Mac/SMAC McastMonitor
    McastProtocol MeasureMod MobiCache MultiSim NetworkInterface Node/Broadcast Node/DelayBox
    Node/MIPBS Node/MIPMH Node/MobileNode/BaseStationNode Node/Tmix_DelayBox OldSim PGMErrorModel
    PLM PLM/ns PLMLayer PLMLayer/ns PLMLossTrace PLMTopology PacketHeader PacketHeader/AODV
    PacketHeader/AOMDV PacketHeader/ARP PacketHeader/Common PacketHeader/CtrMcast PacketHeader/DCCP
    PacketHeader/DCCP_ACK PacketHeader/DCCP_CLOSE PacketHeader/DCCP_CLOSEREQ PacketHeader/DCCP_DATA
    PacketHeader/DCCP_DATAACK PacketHeader/DCCP_REQ PacketHeader/DCCP_RESET PacketHeader/DCCP_RESP
    PacketHeader/Diffusion PacketHeader/Encap PacketHeader/Flags PacketHeader/GAF
    PacketHeader/HttpInval PacketHeader/IMEP PacketHeader/IP PacketHeader/IPinIP PacketHeader/IVS
    PacketHeader/LDP PacketHeader/LL PacketHeader/LRWPAN PacketHeader/Lms PacketHeader/MDART
    PacketHeader/MIP PacketHeader/MPLS PacketHeader/Mac PacketHeader/Message PacketHeader/NV
    PacketHeader/PBC PacketHeader/PGM PacketHeader/PGM_NAK PacketHeader/PGM_SPM PacketHeader/PUMA
    PacketHeader/Ping PacketHeader/Pushback PacketHeader/QS PacketHeader/RAP PacketHeader/RTP
    PacketHeader/Resv PacketHeader/SCTP PacketHeader/SR PacketHeader/SRM PacketHeader/SRMEXT
    PacketHeader/Snoop PacketHeader/Src_rt PacketHeader/TCP PacketHeader/TCPA PacketHeader/TFRC
    PacketHeader/TFRC_ACK PacketHeader/TORA PacketHeader/UMP PacketHeader/XCP PacketHeader/aSRM
    PacketHeader/mcastCtrl PacketHeader/rtProtoDV PacketHeader/rtProtoLS PacketHeaderManager
    PacketQueue PacketQueue/Semantic PagePool PagePool/Client PagePool/Client/Media
    PagePool/CompMath PagePool/CompMath/noc PagePool/EmpFtpTraf PagePool/EmpWebTraf PagePool/Math
    PagePool/Media PagePool/ProxyTrace PagePool/ProxyTrace/epa PagePool/Trace PagePool/WebTraf
    PagePool/WebTraf/Log Phy/Repeater Phy/WirelessPhyExt PktCounter
    PktInTranMonitor Position/Sat/Geo Position/Sat/Polar Position/Sat/Term Process
    Propagation/Nakagami Propagation/ShadowingVis Queue/CBQ Queue/CBQ/WRR Queue/Demarker
    Queue/DropTail/XCPQ Queue/GK Queue/JoBS Queue/Marker Queue/PI Queue/RED/PD Queue/RED/Pushback
    Queue/RED/RIO Queue/RED/RIO/Semantic Queue/RED/Semantic Queue/REM Queue/SRR Queue/SimpleIntServ
    Queue/Vq Queue/XCP Queue/dsRED Queue/dsRED/core Queue/dsRED/edge QueueMonitor/Compat
    QueueMonitor/ED/Flow/RedPD QueueMonitor/ED/Flow/TB QueueMonitor/ED/Flow/TSW
    QueueMonitor/ED/Tagger RTCPTimer RTPSource RandomVariable/Erlang RandomVariable/Gamma
    RandomVariable/PackMimeHTTPNumPages RandomVariable/PackMimeHTTPObjsPerPage
    RandomVariable/PackMimeHTTPPersistRspSize RandomVariable/PackMimeHTTPPersistent
    RandomVariable/PackMimeHTTPServerDelay RandomVariable/PackMimeHTTPSingleObj
    RandomVariable/PackMimeHTTPTimeBtwnObjs RandomVariable/PackMimeHTTPTimeBtwnPages
    RandomVariable/PackMimeOLPacketIA RandomVariable/PackMimeOLPacketSize
    RandomVariable/TraceDriven RouteCache RouteLogic/Algorithmic RtModule RtModule/Base
    RtModule/Hier RtModule/LMS RtModule/MPLS RtModule/Manual RtModule/Mcast RtModule/Nix
    RtModule/PGM RtModule/QS RtModule/Source RtModule/VC SALink SRForwarder SRM SRM/repair
    SRM/repair/Adaptive SRM/request SRM/request/Adaptive SRM/session SRM/session/log-scaled
    SRMErrorModel SRMinfo SRMinfo/loc SRMinfo/rep SRNode SatGeometry Scheduler Scheduler/Calendar
    Scheduler/Heap Scheduler/List Scheduler/Map Scheduler/RealTime Scheduler/Splay SelectErrorModel
    Session Session/RTP SessionHelper SessionNode SessionSim Snoop SnoopQueue SnoopQueue/Drop
    SnoopQueue/EDrop SnoopQueue/In SnoopQueue/Out SnoopQueue/Tagger TBF TPM TTLChecker
    TTLChecker/Session Timer/Iface Timer/Iface/Prune Tmix Topology Topology/BTree Topology/Line
    Topology/Star Trace/Collision Trace/Deque Trace/Drop Trace/EDrop Trace/Enque Trace/Generic
    Trace/Hop Trace/MEDrop Trace/Recv Trace/Sat Trace/Sat/Collision Trace/Sat/Deque Trace/Sat/Drop
    Trace/Sat/Enque Trace/Sat/Error Trace/Sat/Generic Trace/Sat/Hop Trace/Sat/Recv Trace/SessDeque
    Trace/SessEnque TraceIp TraceIp/Mac Traffic/RealAudio VARPTable Vlink mrtObject rtModel/Manual
    rtModel/Trace rtObject rtPeer rtQueue
}
set ::nstcl::predefined_seeds {
    1973272912 188312339 1072664641 694388766 2009044369 934100682 1972392646 1936856304 1598189534
    1822174485 1871883252 558746720 605846893 1384311643 2081634991 1644999263 773370613 358485174
    1996632795 1000004583 1769370802 1895218768 186872697 1859168769 349544396 1996610406 222735214
    1334983095 144443207 720236707 762772169 437720306 939612284 425414105 1998078925 981631283
    1024155645 822780843 701857417 960703545 2101442385 2125204119 2041095833 89865291 898723423
    1859531344 764283187 1349341884 678622600 778794064 1319566104 1277478588 538474442 683102175
    999157082 985046914 722594620 1695858027 1700738670 1995749838 1147024708 346983590 565528207
    513791680
}
